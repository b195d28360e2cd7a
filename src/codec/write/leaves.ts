import type { CustomType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isDate, isObject } from '../../support/objects.js';
import { readText, Refusal, type Converter } from '../../values/converter.js';
import { withoutLoss } from '../../values/lossless.js';
import { refuse } from '../read/input.js';
import { reportThrow } from '../user-code.js';
import type { Writer } from './output.js';

export function scalarWriter(converter: Converter, view: View): Writer {
  const writes = converter.write && !(view.settings.native && converter.native);
  const { coerces, keepsMisfits } = view.settings;
  return (held, context) => {
    const value = coerces ? coerced(converter, held, context.timeZone) : held;
    // Reading checks the value, copies it, and lets a database row hold a date as text.
    let output = writes && converter.holds(value) ? value : converter.read(value, context.timeZone);
    if (writes && !(output instanceof Refusal)) output = converter.write!(output);
    if (!(output instanceof Refusal)) return output;
    return refuse(output, keepsMisfits ? misfitOf(held) : undefined, context);
  };
}

/** An object may hold anything, so it is shown empty. */
function misfitOf(held: unknown): unknown {
  if (isObject(held)) return isDate(held) ? held.toJSON() : {};
  return typeof held === 'bigint' ? String(held) : held;
}

/** What `coerce` makes of a value. One that it cannot convert stays as it is, to be refused. */
export function coerced(
  converter: Converter,
  held: unknown,
  timeZone: string | undefined,
): unknown {
  const input = withoutLoss(held, converter);
  const value = typeof input === 'string' ? readText(converter, input, timeZone) : input;
  return value === undefined || value instanceof Refusal ? held : value;
}

export function customWriter({ codec }: CustomType, writeUnknown: Writer): Writer {
  return (value, context, depth) => {
    let output: unknown;
    try {
      output = codec.encode(value);
    } catch (error) {
      return reportThrow(error, value, context);
    }
    return writeUnknown(output, context, depth);
  };
}
