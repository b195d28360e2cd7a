/** What each program in `app/` prints. */
export const PRINTED = {
  jobs: {
    changes: [{ path: ['friend', 'age'], from: 20, to: 0 }],
    age: 0,
    token: 'none',
    isFriend: true,
    encoded: {
      name: 'Jo',
      'abs:getit': 'none',
      idle_time: '1h30m',
      friend: { name: 'Al', age: 0 },
      children: [
        { name: 'Bo', 'abs:getit': 'none', idle_time: '1m', children: [], greeting: 'Hello Bo' },
      ],
      greeting: 'Hello Jo',
      rank: 2,
    },
    refused: { name: ['expected text, got a number'] },
  },
  peers: {
    refused: { 'members[0].email': ['email must be an email'] },
    encoded: { members: [{ email: 'jo@example.com' }] },
  },
  entries: ['ttl: "1m30s"\n', { 'cache.ttl': '1m30s' }, true],
};

/** What `app/upload.ts` makes of its form. */
export const UPLOADED = ['2031-03-04T00:00:00.000Z', 'é.txt', 'image/png', 3, true];
