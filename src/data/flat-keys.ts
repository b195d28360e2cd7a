import { SchemaError } from '../../decorators/schema-error.js';

/** The key of a root that has no keys of its own: a leaf, or an empty list. */
export const ROOT_KEY = '\\';
/** An object's key `0`, which must not make a list of it. */
const TEXT_ZERO = '\\0';

/** One key of a flattened path. */
export interface Segment {
  readonly name: string;
  /** It may be a list's index. */
  readonly mayBeIndex: boolean;
}

/** Joins keys with a separator, and splits them again whatever they hold. A backslash escapes. */
export class FlatKeys {
  constructor(readonly separator = '.') {
    if (/^$|[\\\d]/.test(separator)) {
      throw new SchemaError('A separator cannot be empty, or hold a digit or a backslash');
    }
  }

  /** An object's key as a segment. */
  escape(name: string): string {
    if (name === '0') return TEXT_ZERO;
    // Searched with the separator appended, since the `_` of `a_` and half of `__` would read as a separator.
    const padded = name + this.separator;
    let escaped = '';
    for (let at = 0; at < name.length; at++) {
      const isSpecial = name[at] === '\\' || padded.startsWith(this.separator, at);
      escaped += isSpecial ? `\\${name[at]}` : name[at]!;
    }
    return escaped;
  }

  /** Stops after `most` segments. */
  split(key: string, most: number): Segment[] {
    const { separator } = this;
    const segments: Segment[] = [];
    let name = '';
    let start = 0;
    for (let at = 0; at <= key.length && segments.length < most; at++) {
      if (at === key.length || key.startsWith(separator, at)) {
        const isZero = key.slice(start, at) === TEXT_ZERO;
        segments.push({ name: isZero ? '0' : name, mayBeIndex: !isZero });
        name = '';
        start = at + separator.length;
        at = start - 1;
      } else {
        if (key[at] === '\\' && (key[at + 1] === '\\' || key[at + 1] === separator[0])) at++;
        name += key[at]!;
      }
    }
    return segments;
  }
}
