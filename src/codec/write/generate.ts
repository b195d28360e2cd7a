import { Program, quote } from '../../codegen/program.js';
import { fitsShortcut, guardOf, listLoop } from '../../codegen/snippets.js';
import { entityTypeOf } from '../../orm/entities.js';
import { modelOf } from '../../schema/facts.js';
import { writesUndeclared } from '../../schema/layout.js';
import type { View } from '../../schema/view.js';
import { isEmpty } from '../../support/objects.js';
import type { FieldWriter } from './field-writer.js';
import type { ModelWriter } from './model-writer.js';
import type { Writer, Writers } from './output.js';

/** Generates the function that writes one model. Like the reader's, it holds no rule of its own. */
export function generateWriter(
  writer: ModelWriter,
  view: View,
  writers: Writers,
): Writer | undefined {
  const program = Program.start();
  if (!program) return undefined;
  const self = program.constant(writer);
  const isUsual = `typeof source === 'object' && source !== null && source.constructor === ${program.constant(writer.ownClass ?? writer.model)} && depth < c.maxDepth`;
  const bySubclass = new WeakMap<object, Writer | undefined>();
  const writeUnusual: Writer = (value, context, depth) => {
    const own = modelOf(value);
    const isSubclass = own?.prototype instanceof writer.model && !entityTypeOf(value)?.wrapsValues;
    if (own && isSubclass && !writer.ownClass && !bySubclass.has(own)) {
      bySubclass.set(own, generateWriter(writer.forValue(value as object), view, writers));
    }
    return writer.writeUnusual(value, context, depth);
  };
  const general = `function write(source, c, depth) {
    if (!(${isUsual})) {
      const write = ${program.constant(bySubclass)}.get(source?.constructor);
      if (write) return write(source, c, depth);
      if (!${self}.isUsual(source, c, depth)) return ${program.constant(writeUnusual)}(source, c, depth);
    }
    const inner = depth + 1;
    let mark, text, output;
    ${writer.fields.map((field, i) => valueCode(field, `v${i}`, program, view, writers)).join('\n')}
    ${outputCode(writer, program, view)}
    ${writer.hasExtras ? `${self}.addExtras(source, output, c, depth);` : ''}
    return output;
  }`;
  return program.compile<Writer>(withShortcut(writer, isUsual, general));
}

/** A field's key as it can stand in an object literal. */
function literalKey({ slot: { key } }: FieldWriter): string | undefined {
  return key === undefined || key === '__proto__' ? undefined : quote(key);
}

function literalOf(fields: FieldWriter[]): string {
  return `{ ${fields.map((field, i) => `${literalKey(field)}: v${i}`).join()} }`;
}

function mayBeAbsent({ field, omitsEmpty }: FieldWriter): boolean {
  return omitsEmpty || (field.optional && !field.hasDefault);
}

/** How many fields come before the first for which `test` holds. */
function countBefore(fields: FieldWriter[], test: (field: FieldWriter) => boolean): number {
  const index = fields.findIndex(test);
  return index < 0 ? fields.length : index;
}

/** Builds `output`. A literal is allocated whole, where each later store may have to grow the object. */
function outputCode(writer: ModelWriter, program: Program, view: View): string {
  const { fields } = writer;
  const stores = fields.map((field, i) =>
    literalKey(field)
      ? `if (v${i} !== undefined) output[${literalKey(field)}] = v${i};`
      : (flattenedCode(field, `v${i}`, view) ??
        `${program.constant(writer)}.place(${program.constant(field)}, v${i}, output);`),
  );
  const simple = countBefore(fields, (field) => !literalKey(field));
  const counts = new Set([simple, Math.min(simple, countBefore(fields, mayBeAbsent)), 0]);
  return [...counts]
    .map((count) => {
      const leading = fields.slice(0, count);
      const isPresent = leading.map((_, i) => `v${i} !== undefined`).join(' && ');
      return `if (${isPresent || 'true'}) { output = ${literalOf(leading)}; ${stores.slice(count).join('\n')} }`;
    })
    .join(' else ');
}

/** Copies what a flattened model wrote, if all its keys are known. */
function flattenedCode(
  { slot: { flattened }, isDirect }: FieldWriter,
  v: string,
  view: View,
): string | undefined {
  if (!flattened || !isDirect) return undefined;
  const { schema, slots } = flattened;
  if (
    writesUndeclared(schema, view) ||
    slots.some(({ key }) => key === undefined || key in Object.prototype)
  )
    return undefined;
  const copies = slots.map(
    ({ key }) => `if ((text = ${v}[${quote(key!)}]) !== undefined) output[${quote(key!)}] = text;`,
  );
  return `if (typeof ${v} === 'object' && ${v} !== null) { ${copies.join('\n')} }`;
}

/** The counterpart of the reader's shortcut, for a small model whose values are written as they are. */
function withShortcut(writer: ModelWriter, isUsual: string, general: string): string {
  const { fields } = writer;
  // A getter is a user's code, which must not run a second time in the general function.
  const guards = fields.map(
    (each, i) =>
      each.isDirect &&
      !each.omitsEmpty &&
      !each.field.computed &&
      !each.field.hasSetter &&
      literalKey(each) &&
      guardOf(each.field.type, `v${i}`),
  );
  if (writer.hasExtras || !fitsShortcut(guards)) return general;

  const required = countBefore(fields, mayBeAbsent);
  const tests = guards.map(
    (guard, i) => `(${guard} || v${i} === null${i < required ? '' : ` || v${i} === undefined`})`,
  );
  const stores = fields.map(
    (field, i) => `if (v${i} !== undefined) output[${literalKey(field)}] = v${i};`,
  );
  return `((general) => function write(source, c, depth) {
    if (${isUsual}) {
      const ${fields.map(({ field }, i) => `v${i} = source[${quote(field.property)}]`).join()};
      if (${tests.join(' && ')}) {
        const output = ${literalOf(fields.slice(0, required))};
        ${stores.slice(required).join('\n')}
        return output;
      }
    }
    return general(source, c, depth);
  })(${general})`;
}

function valueCode(
  writer: FieldWriter,
  v: string,
  program: Program,
  view: View,
  writers: Writers,
): string {
  const self = program.constant(writer);
  if (!writer.isDirect) return `const ${v} = ${self}.write(source, c, inner);`;
  const { type } = writer;
  const cases = [`${v} = ${program.deferred(writer.typeWriter)}(${v}, c, inner);`];
  if (type.kind === 'scalar' && type.converter.write && !view.settings.native) {
    // A call site of its own lets the engine inline the converter, which has no side effect.
    const converter = program.constant(type.converter);
    cases.unshift(
      `if (${converter}.holds(${v}) && typeof (text = ${converter}.write(${v})) === 'string') ${v} = text;`,
    );
  } else if (type.kind === 'list' && !type.nests && !type.inJson) {
    const writeItem = program.deferred(() => writers.ofType(type.item, view));
    const item = `item === undefined || item === null ? null : ${writeItem}(item, c, inner + 1)`;
    cases.unshift(listLoop(type, v, item, ''));
  }
  const guard = guardOf(writer.field.type, v);
  return `let ${v} = source[${quote(writer.field.property)}];
    ${writer.omitsEmpty ? `if (${program.constant(isEmpty)}(${v})) ${v} = undefined;` : ''}
    if (${guard ? `!(${guard}) && ` : ''}${v} !== undefined && ${v} !== null) {
      mark = c.count;
      ${cases.join(' else ')}
      if (c.count !== mark) ${self}.blame(mark, source, c);
    }`;
}
