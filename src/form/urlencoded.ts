import { replaceEvery } from '../support/replace-every.js';

const SURROGATE = /[\ud800-\udfff]/;
const EQUALS = 61;
/** Joining the pieces of a longer text costs more than the built-in decoder does. */
const LONGEST_BY_HAND = 64;

function hexDigit(code: number): number {
  if (code >= 48 && code <= 57) return code - 48;
  const letter = code | 32;
  return letter >= 97 && letter <= 102 ? letter - 87 : 256;
}

/** The byte of the escape whose `%` is at this position, unless it is a broken one. */
export function escapedByteAt(text: string, at: number): number | undefined {
  if (at + 2 >= text.length) return undefined;
  const byte = hexDigit(text.charCodeAt(at + 1)) * 16 + hexDigit(text.charCodeAt(at + 2));
  return byte < 256 ? byte : undefined;
}

/** Decodes one key or value of urlencoded text, with the result that `URLSearchParams` gives. */
export function decodeComponent(text: string): string {
  try {
    return decodeURIComponent(replaceEvery(text, '+', ' '));
  } catch {
    // A broken escape is no error in a form. It is rare, so the slow standard parser may do it.
    return new URLSearchParams(`v=${text}`).get('v')!;
  }
}

/** Steps through the pairs of urlencoded text in one pass. A leading `?` is skipped. */
export class PairScanner {
  private readonly text: string;
  private start = 0;
  private end: number;
  // Each search result is kept until the scan passes it, or a text with no match would be quadratic.
  private equals = -1;
  private percent = -1;
  private plus = -1;

  constructor(source: string) {
    this.text = SURROGATE.test(source) ? source.replace(/\p{Surrogate}/gu, '\ufffd') : source;
    this.end = source[0] === '?' ? 0 : -1;
  }

  /** Moves to the next pair, if there is one. */
  advance(): boolean {
    do {
      this.start = this.end + 1;
      if (this.start >= this.text.length) return false;
      this.end = this.find('&', this.start);
    } while (this.end === this.start);
    return true;
  }

  /** Whether the pair's encoded key has these character codes. It saves cutting the key out and hashing it. */
  hasKey(key: readonly number[]): boolean {
    const { text, start } = this;
    const after = start + key.length;
    if (after >= this.end || text.charCodeAt(after) !== EQUALS) return false;
    for (let i = key.length - 1; i >= 0; i--) {
      if (text.charCodeAt(start + i) !== key[i]) return false;
    }
    this.equals = after;
    return true;
  }

  /** The pair's key, still encoded. */
  key(): string {
    return this.text.slice(this.start, this.keyEnd());
  }

  encodedValue(): string {
    return this.text.slice(this.keyEnd() + 1, this.end);
  }

  value(): string {
    const { end } = this;
    const start = this.keyEnd() + 1;
    if (start >= end) return '';
    if (this.percent < start) this.percent = this.find('%', start);
    if (this.plus < start) this.plus = this.find('+', start);
    if (this.percent >= end && this.plus >= end) return this.text.slice(start, end);
    const ascii = end - start <= LONGEST_BY_HAND ? this.unescapeAscii(start) : undefined;
    return ascii ?? decodeComponent(this.text.slice(start, end));
  }

  /** The value from `start` on. `undefined` unless every escape is a whole one of an ASCII character. */
  private unescapeAscii(start: number): string | undefined {
    const { text, end } = this;
    let result = '';
    let copied = start;
    while (this.plus < end || this.percent < end) {
      const { plus, percent } = this;
      if (plus < percent) {
        result += text.slice(copied, plus) + ' ';
        this.plus = this.find('+', (copied = plus + 1));
        continue;
      }
      const byte = escapedByteAt(text, percent);
      if (byte === undefined || byte > 127) return undefined;
      result += text.slice(copied, percent) + String.fromCharCode(byte);
      this.percent = this.find('%', (copied = percent + 3));
    }
    return result + text.slice(copied, end);
  }

  private keyEnd(): number {
    if (this.equals < this.start) this.equals = this.find('=', this.start);
    return Math.min(this.equals, this.end);
  }

  private find(character: string, from: number): number {
    const at = this.text.indexOf(character, from);
    return at < 0 ? this.text.length : at;
  }
}
