import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from 'fieldtag';
import { loadConfig, toYaml } from 'fieldtag/config';
import { Settings } from './settings.js';

const here = (name: string): string => relative('.', fileURLToPath(new URL(name, import.meta.url)));

function load(stage: string, env: Record<string, string | undefined>): Settings {
  return loadConfig(Settings, {
    files: [
      here('base.yaml'),
      here(`${stage}.yaml`),
      here('sample.env'),
      { path: here('.env'), optional: true },
    ],
    envPrefix: 'SHOP',
    env,
    unknown: 'error',
  });
}

// Try: SHOP_CACHE_TTL=2h npm run example:config
const settings = load('production', { SHOP_SERVER_PORT: '443', ...process.env });
console.log(`# Production, where the cache keeps entries for ${settings.cache.ttl} ms`);
console.log(toYaml(settings));

const { error } = attempt(() => load('mistaken', { SHOP_DATABASE_POOL_SIZE: 'many' }));
console.log('# What mistakes get');
console.log(error?.message);
