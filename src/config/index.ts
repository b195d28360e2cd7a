export type { ConfigFile } from './files.js';
export { loadConfig, parseYaml, readConfig } from './load.js';
export type { LoadConfigOptions, ParseYamlOptions } from './load.js';
export { toYaml, type ToYamlOptions } from './to-yaml.js';
