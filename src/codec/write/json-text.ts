import type { Writer } from './output.js';

/** The writer of a `t.json`, given that of the type inside it. */
export function jsonWriter(write: Writer): Writer {
  return (value, context, depth) => {
    const mark = context.count;
    const data = write(value, context, depth);
    return context.count === mark ? JSON.stringify(data) : data;
  };
}
