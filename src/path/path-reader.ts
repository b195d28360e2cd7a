import { Program, quote } from '../codegen/program.js';
import { modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import { hasOwn, type Key } from '../support/objects.js';
import { childOf } from './children.js';

/** Compiling costs as much as this many reads, so no run of one-off paths can be slowed much by it. */
const READS_BEFORE_COMPILING = 1000;
const MOST_COMPILED_KEYS = 16;

/** Reads one path. One that is read often gets a function of its own. */
export class PathReader {
  private compiled: ((data: unknown) => unknown) | undefined = undefined;
  private reads = 0;

  constructor(private readonly keys: readonly Key[]) {}

  read(data: unknown): unknown {
    if (this.compiled) return this.compiled(data);
    if (++this.reads === READS_BEFORE_COMPILING) this.compiled = this.compile(data);
    let value = data;
    for (const key of this.keys) value = childOf(value, key);
    return value;
  }

  /** Each step inlines what it met in `sample`, and leaves all else to {@link childOf}. */
  private compile(sample: unknown): PathReader['compiled'] {
    const program = this.keys.length <= MOST_COMPILED_KEYS ? Program.start() : undefined;
    if (!program) return undefined;
    const steps = this.keys.map((key) => {
      const literal = typeof key === 'number' ? String(key) : quote(key);
      const model = modelOf(sample);
      const field = model && schemaOf(model).byProperty.get(String(key));
      const isField = field && field.computed !== 'method' && !(key in Object.prototype);
      const isOwn = `${program.constant(hasOwn)}(v, ${literal})`;
      const isThere = isField ? `v.constructor === ${program.constant(model)} || ${isOwn}` : isOwn;
      sample = childOf(sample, key);
      return `if (typeof v !== 'object' || v === null) return;
        v = ${isThere} ? v[${literal}] : ${program.constant(childOf)}(v, ${literal});`;
    });
    return program.compile(`function get(v) { ${steps.join('\n')} return v; }`);
  }
}
