/* global console */
import { createRequire } from 'node:module';
import * as first from 'fieldtag';

const second = createRequire(import.meta.url)('fieldtag');

class Job {}
first.field('max', second.t.int)(Job.prototype, 'retries');

const { error } = first.attempt(() => second.decode(Job, {}));
let schemaError;
try {
  first.decode(class {}, {});
} catch (thrown) {
  schemaError = thrown;
}

console.log(
  JSON.stringify([
    first.decode !== second.decode,
    second.encode(first.decode(second.partial(Job), { max: 3 })),
    error instanceof first.MappingError,
    schemaError instanceof second.SchemaError,
  ]),
);
