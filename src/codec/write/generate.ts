import type { View } from '../../schema/view.js';
import { Program, quote } from '../../codegen/program.js';
import { guardOf, listLoop } from '../../codegen/snippets.js';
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
  const values = writer.fields.map((field, i) => valueCode(field, `v${i}`, program, view, writers));
  const keys = writer.fields.map(({ slot: { key } }) =>
    key === undefined || key === '__proto__' ? undefined : quote(key),
  );
  const stores = writer.fields.map((field, i) =>
    keys[i] === undefined
      ? `${self}.place(${program.constant(field)}, v${i}, output);`
      : `if (v${i} !== undefined) output[${keys[i]}] = v${i};`,
  );

  // A literal is allocated whole, where each later store may have to grow the object.
  const leading = (count: number): string => `{
    output = { ${keys
      .slice(0, count)
      .map((key, i) => `${key}: v${i}`)
      .join(', ')} };
    ${stores.slice(count).join('\n')}
  }`;
  const ifPresent = (count: number): string =>
    count === 0
      ? ''
      : `if (${keys
          .slice(0, count)
          .map((_, i) => `v${i} !== undefined`)
          .join(' && ')}) ${leading(count)} else`;
  const simple = keys.includes(undefined) ? keys.indexOf(undefined) : keys.length;
  const firstOptional = writer.fields.findIndex(({ field }) => field.optional && !field.hasDefault);

  return program.compile<Writer>(`function write(source, c, depth) {
    if (typeof source !== 'object' || source === null || source.constructor !== ${program.constant(writer.model)} || depth >= c.maxDepth) {
      if (!${self}.admits(source, c, depth)) return ${self}.divert(source, c, depth);
    }
    const inner = depth + 1;
    let mark, output;
    ${values.join('\n')}
    ${ifPresent(simple)} ${firstOptional > 0 && firstOptional < simple ? ifPresent(firstOptional) : ''} ${leading(0)}
    ${writer.hasExtras ? `${self}.addExtras(source, output, c, depth);` : ''}
    return output;
  }`);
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
  const guard = guardOf(writer.field.type, v);
  let convert = `${v} = ${program.deferred(writer.typeWriter)}(${v}, c, inner);`;
  if (type.kind === 'list') {
    const writeItem = program.deferred(() => writers.ofType(type.item, view));
    const item = `item === undefined || item === null ? null : ${writeItem}(item, c, inner + 1)`;
    convert = `${listLoop(type, v, item, '')} else ${convert}`;
  }
  return `let ${v} = source[${quote(writer.field.property)}];
    if (${guard ? `!(${guard}) && ` : ''}${v} !== undefined && ${v} !== null) {
      mark = c.count;
      ${convert}
      if (c.count !== mark) ${self}.blame(mark, source, c);
    }`;
}
