import { internKey } from './objects.js';

const LONGEST_KEY = 256;

/** A cache for keys that input controls. It starts afresh when full, so memory stays flat. */
export class BoundedCache<Value> {
  private readonly entries = new Map<string, Value>();

  constructor(
    private readonly capacity: number,
    private readonly compute: (key: string) => Value,
  ) {}

  get(key: string): Value {
    return this.entries.get(key) ?? this.add(key);
  }

  private add(key: string): Value {
    if (key.length > LONGEST_KEY) return this.compute(key);
    if (this.entries.size >= this.capacity) this.entries.clear();
    // A slice keeps the whole request body that it was cut from alive; this copy does not.
    const copy = internKey(` ${key}`.slice(1));
    const value = this.compute(copy);
    this.entries.set(copy, value);
    return value;
  }
}
