export type { ConfigFile, ConfigFileOptions } from './files.js';
export { loadConfig, parseYaml, readConfig, readDocuments } from './load.js';
export type { LoadConfigOptions, ParseYamlOptions } from './load.js';
export type { YamlTags } from './resolve.js';
export { toYaml, type ToYamlOptions } from './to-yaml.js';
