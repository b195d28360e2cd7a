import { inspect } from 'node:util';
import type { Field, Model } from './description.js';
import { stateOf } from './state.js';

export const show = (value: unknown) =>
  inspect(value, { depth: 12, breakLength: Infinity, compact: true });

function fieldText(field: Field): string {
  const { name, type, options, exclude, storage, setter, parent, initial } = field;
  const hasOptions = Object.keys(options).length > 0;
  const args = [name !== undefined && show(name), type.text, hasOptions && show(options)];
  const remarks = [storage, setter, parent].filter(Boolean);
  return [
    ` @field(${args.filter(Boolean).join(', ')})`,
    exclude && `@Exclude(${show(exclude)})`,
    field.hasTransform && '@Transform(…)',
    field.isConstrained && '@ValidateBy(…)',
    field.property,
    initial && `= ${show(stateOf(initial()))}`,
    remarks.length > 0 && `// ${remarks.join(', ')}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A model much as one would write it, for the report of a failure. */
export function sourceText({ name, options, fields, derived }: Model): string {
  return [
    ...(Object.keys(options).length > 0 ? [`@model(${show(options)})`] : []),
    `class ${name} {`,
    ...fields.map(fieldText),
    ...(derived?.dropped.map((field) => `${fieldText(field)} // dropped by ${derived.how}`) ?? []),
    '}',
  ].join('\n');
}
