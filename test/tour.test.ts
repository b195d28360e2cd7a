import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('the tour shows each job, and exits', () => {
  const printed = execFileSync(process.execPath, ['--import', 'tsx', 'examples/tour/main.ts'], {
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });
  expect(printed).toContain("by path: 'myvalue'");
  expect(printed).toContain("friend: Friend { name: 'Jane', age: 20 }");
  expect(printed).toContain("{ path: [ 'friend', 'age' ], from: 20, to: 21 }");
  expect(printed).toContain("joined_on: '2031-03-04T00:00:00.000Z'");
  expect(printed).toContain('status 400');
  expect(printed).toContain('and the age is still: 20');
});
