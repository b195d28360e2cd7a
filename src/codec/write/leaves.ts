import type { CustomType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { Refusal, type Converter } from '../../values/converter.js';
import { refuse } from '../read/input.js';
import { reportThrow } from '../user-code.js';
import type { Writer } from './output.js';

export function scalarWriter(converter: Converter, view: View): Writer {
  const writes = converter.write && !(view.settings.native && converter.native);
  return (value, context) => {
    // Reading checks the value, copies it, and lets a database row hold a date as text.
    let output = writes && converter.holds(value) ? value : converter.read(value, context.timeZone);
    if (writes && !(output instanceof Refusal)) output = converter.write!(output);
    return output instanceof Refusal ? refuse(output, undefined, context) : output;
  };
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
