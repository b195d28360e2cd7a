import { Expose, Transform, Type } from 'class-transformer';
import { IsBoolean, IsNumber, IsString } from 'class-validator';
import { field } from 'fieldtag';
import * as v from 'valibot';
import * as z from 'zod';
import { inputsOf, isData, refuse, type Model, type Shape } from './shape.js';

// Nobody types a hundred fields five times over, so the text that they would type is generated.

const KINDS = [
  {
    type: String,
    check: IsString,
    zod: z.string,
    valibot: v.string,
    test: `typeof v === 'string'`,
    value: (n: number) => `text${n}`,
  },
  {
    type: Number,
    check: IsNumber,
    zod: z.number,
    valibot: v.number,
    test: 'Number.isFinite(v)',
    value: (n: number) => n,
  },
  {
    type: Boolean,
    check: IsBoolean,
    zod: z.boolean,
    valibot: v.boolean,
    test: `typeof v === 'boolean'`,
    value: (n: number) => n % 2 === 0,
  },
];

const FIELDS = Array.from({ length: 100 }, (_, i) => ({ name: `field${i}`, ...KINDS[i % 3]! }));
type Field = (typeof FIELDS)[number];

function classOf(decoratorFor: (field: Field) => PropertyDecorator | undefined): Model {
  const Wide = new Function(
    `return class Wide { ${FIELDS.map(({ name }) => `${name};`).join('')} }`,
  )() as Model;
  for (const each of FIELDS) decoratorFor(each)?.(Wide.prototype as object, each.name);
  return Wide;
}

const objectOf = <T>(valueOf: (field: Field, i: number) => T): Record<string, T> =>
  Object.fromEntries(FIELDS.map((each, i) => [each.name, valueOf(each, i)]));

const model = classOf(({ type }) => field(type) as PropertyDecorator);

const decodeByHand = new Function(
  'Wide, isData, refuse',
  `return (input) => {
    if (!isData(input)) refuse();
    const wide = new Wide();
    let v;
    ${FIELDS.map(({ name, test }) => `v = input.${name}; wide.${name} = ${test} ? v : refuse();`).join('\n')}
    return wide;
  }`,
)(model, isData, refuse) as Shape['decodeByHand'];

export const wide: Shape = {
  name: 'wide',
  inputs: inputsOf((n) => objectOf(({ value }, i) => value(n + i))),
  model,
  transformed: classOf(() => undefined),
  exposed: classOf(() => Expose()),
  validated: classOf(({ check }) => check()),
  formModel: classOf(({ type }) =>
    type === Boolean
      ? Transform(({ value }) => value === 'true')
      : type === Number
        ? Type(() => Number)
        : undefined,
  ),
  zod: z.object(objectOf(({ zod }) => zod())),
  valibot: v.object(objectOf(({ valibot }) => valibot())),
  decodeByHand,
  encodeByHand: new Function(
    'wide',
    `return { ${FIELDS.map(({ name }) => `${name}: wide.${name}`).join()} }`,
  ) as Shape['encodeByHand'],
  spoil: (input) => ({ ...input, field70: 'many' }),
  change: (n) =>
    Object.fromEntries(
      FIELDS.filter((_, i) => i % 10 === 0).map(({ name, value }) => [name, value(n)]),
    ),
  paths: ['field0', 'field31', 'field62', 'field99'],
};
