import { shared } from '../../decorators/registry.js';
import { clearViews } from '../schema/view.js';

const state = shared('codegen', () => ({ wanted: true, forbidden: false }));

/** Switches the use of generated code on or off. */
export function wantCodegen(wanted: boolean): void {
  if (wanted !== state.wanted) clearViews();
  state.wanted = wanted;
}

/** A name as a string literal. This is the only way that a user's text enters generated code. */
export const quote = (name: string): string => JSON.stringify(name);

/** Gathers the values that a generated function refers to, and compiles it. */
export class Program {
  private readonly values = new Map<unknown, string>();
  private readonly declarations: string[] = [];

  /** A program to fill, or `undefined` where code cannot or may not be generated. */
  static start(): Program | undefined {
    return state.wanted && !state.forbidden ? new Program() : undefined;
  }

  /** A constant that holds `value`. */
  constant(value: unknown): string {
    let name = this.values.get(value);
    if (name === undefined) this.values.set(value, (name = `k${this.values.size}`));
    return name;
  }

  /** An expression for what `get` returns, fetched on first use so that models can be recursive. */
  deferred(get: () => unknown): string {
    const name = `d${this.declarations.length}`;
    this.declarations.push(`var ${name};`);
    return `(${name} ??= ${this.constant(get)}())`;
  }

  /** Evaluates a function expression. `undefined` when the runtime forbids that. */
  compile<F>(expression: string): F | undefined {
    const source = `'use strict';
      const [${[...this.values.values()].join(', ')}] = values;
      ${this.declarations.join(' ')}
      return (${expression});`;
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval
      return (new Function('values', source) as (values: unknown[]) => F)([...this.values.keys()]);
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof RangeError) throw error;
      state.forbidden = true;
      return undefined;
    }
  }
}
