import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseIsoDate } from '../../src/values/iso-date.js';

const dates = fc
  .tuple(
    fc.date({ min: new Date('0000-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }),
    fc.constantFrom('', '.5', '.05', '.123', '.999999'),
    fc.constantFrom('Z', '+00:00', '+05:30', '-23:59'),
  )
  .map(([date, fraction, zone]) => date.toISOString().slice(0, 19) + fraction + zone);

test('a date with any fraction and offset is the instant that the engine reads', () => {
  fc.assert(
    fc.property(dates, (text) => {
      expect(parseIsoDate(text, 'Asia/Tokyo')).toBe(Date.parse(text));
      expect(parseIsoDate(text.slice(0, 10), undefined)).toBe(Date.parse(text.slice(0, 10)));
    }),
    { seed: 14, numRuns: 1000 },
  );
});

test('a damaged date is read by character as it is by pattern', () => {
  const damage = fc.constantFrom('', ...'0369:.-+Z /a');
  const zones = fc.constantFrom(undefined, 'Asia/Tokyo');
  fc.assert(
    fc.property(
      dates,
      fc.nat(32),
      damage,
      fc.integer({ min: 11, max: 60 }),
      zones,
      (sound, at, put, end, zone) => {
        const text = (sound.slice(0, at) + put + sound.slice(at + 1)).slice(0, end);
        // Only the pattern takes a small `t`.
        expect(parseIsoDate(text, zone)).toBe(parseIsoDate(text.replace('T', 't'), zone));
      },
    ),
    { seed: 14, numRuns: 5000 },
  );
});
