import { inputsOf, pick, type Data } from './shape.js';

/** Small objects with nested ones and a list of eight. */
export const settings = {
  name: 'settings',
  inputs: inputsOf((n) => ({
    name: `service-${n}`,
    server: { host: 'localhost', port: 3000 + n, tls: { enabled: false } },
    log: { level: 'info', ...(n % 2 === 0 && { pretty: true }) },
    features: Array.from({ length: 8 }, (_, i) => `feature-${n + i}`),
  })),
  change: (n: number): Data => ({
    server: pick([{ port: 8000 + n }, { host: `host${n}`, tls: { enabled: true } }], n),
    ...(n % 3 === 0 && { log: { level: 'debug' } }),
    ...(n % 4 === 0 && { region: `region-${n}` }),
  }),
};
