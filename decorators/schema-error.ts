import { brand } from './brand.js';

/** The programmer's mistake, such as a field with no type or a malformed path. Never bad input. */
export class SchemaError extends Error {}

brand(SchemaError, 'SchemaError');
