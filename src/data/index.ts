export { isEmpty } from '../support/objects.js';
export { entries, pluck, setIfEmpty } from './access.js';
export { flatten, type FlattenOptions } from './flatten.js';
export { interpolate } from './interpolate.js';
export { join, split } from './join.js';
export { autotype, compact, mapLeaves, stringify } from './leaves.js';
export { toXml, type XmlOptions } from './to-xml.js';
export { unflatten } from './unflatten.js';
export { SKIP, walk } from './walk.js';
