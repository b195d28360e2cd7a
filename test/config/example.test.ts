import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';

it('the example prints its layered settings, and what mistakes get', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/config/main.ts'], {
    cwd: fileURLToPath(new URL('../..', import.meta.url)),
    env: { ...process.env, SHOP_CACHE_TTL: '2h' },
    encoding: 'utf8',
  });
  expect(output).toContain('7200000 ms');
  expect(output).toContain('release: "2.50"');
  expect(output).toContain('name: invoices\n    workers: 8\n    timeout: "1m30s"');
  expect(output).toMatch(/server\.port: .*65535 \(.*mistaken\.yaml:2:9\)/);
  expect(output).toMatch(/database\.poolSize: .*\(SHOP_DATABASE_POOL_SIZE\)/);
  expect(output).not.toContain('not a real password');
});
