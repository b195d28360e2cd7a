import type { ListType, Type } from '../schema/type.js';
import { readText, Refusal, type Converter } from '../values/converter.js';
import type { Program } from './program.js';

/** A sparse list can claim any length, so a longer one is not allocated on trust. */
export const MOST_PRESIZED = 1_000_000;

/** Code that is true when the variable holds a value of the type that needs no conversion. */
export function guardOf(type: Type, variable: string): string | undefined {
  return type.kind === 'scalar' ? type.converter.guard?.(variable) : undefined;
}

/**
 * Code that is true when text in `v` converts, and leaves the value in `w`. A call site of its own
 * lets the engine inline the converter, which has no side effect, so what it refuses is read again.
 */
export function convertsText(converter: Converter, isStrict: boolean, program: Program): string {
  const self = program.constant(converter);
  const read = isStrict
    ? `${self}.read(v, c.timeZone)`
    : `${program.constant(readText)}(${self}, v, c.timeZone)`;
  return `typeof v === 'string' && (w = ${read}) !== undefined && !(w instanceof ${program.constant(Refusal)})`;
}

const MOST_IN_SHORTCUT = 24;

/** Whether a model's fields are few, and each has a guard. */
export function fitsShortcut(guards: unknown[]): boolean {
  return guards.length > 0 && guards.length <= MOST_IN_SHORTCUT && guards.every(Boolean);
}

/**
 * An `if` that replaces the list in `variable` by its converted items, then runs `after`.
 * A loop of its own lets the engine inline the item's function, which a shared loop cannot.
 */
export function listLoop(
  type: ListType,
  variable: string,
  convertItem: string,
  after: string,
  condition = 'true',
): string {
  const guard = guardOf(type.item, 'item');
  return `if (Array.isArray(${variable}) && inner < c.maxDepth && ${variable}.length <= ${MOST_PRESIZED} && ${condition}) {
    const items = ${variable}, length = items.length, list = new Array(length);
    for (let i = 0; i < length; i++) {
      const item = items[i];
      ${guard ? `if (${guard}) { list[i] = item; continue; }` : ''}
      const before = c.count;
      list[i] = ${convertItem};
      if (c.count !== before) {
        c.nest(before, i, items);
        if (c.stopped) break;
      }
    }
    ${variable} = list;
    ${after}
  }`;
}
