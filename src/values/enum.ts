import type { EnumValue } from '../../decorators/type-spec.js';
import * as say from '../errors/english.js';
import { booleanConverter } from './boolean.js';
import type { Converter } from './converter.js';
import { numberConverter } from './number.js';

const MOST_INLINED = 8;

export function enumConverter(values: readonly EnumValue[]): Converter<EnumValue> {
  const members = new Set<unknown>(values);
  const literals = values.map((value) => JSON.stringify(value));
  const refusal = say.notInEnum(values);
  const holds = (value: unknown): value is EnumValue => members.has(value);
  const inlined = literals.filter((literal) => literal !== 'null').slice(0, MOST_INLINED);
  return {
    expected: say.oneOf(values),
    jsonSchema: { enum: [...values] },
    guard: (v) => `(${inlined.map((literal) => `${v} === ${literal}`).join(' || ') || 'false'})`,
    holds,
    read: (input) => (holds(input) ? input : refusal),
    readText(text) {
      const readings = [text, numberConverter.readText!(text), booleanConverter.readText!(text)];
      return readings.find(holds) ?? refusal;
    },
  };
}
