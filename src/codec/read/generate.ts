import { instantiate, ownEntry } from '../../../decorators/registry.js';
import { isScalarOf } from '../../schema/type.js';
import { stringConverter } from '../../values/string.js';
import { Program, quote } from '../../codegen/program.js';
import { guardOf, listLoop } from '../../codegen/snippets.js';
import type { FieldReader } from './field-reader.js';
import { generateChecks } from './generate-checks.js';
import { Verbatim, type Reader, type ReaderOf } from './input.js';
import { reportGap } from './lists.js';
import type { ModelReader } from './model-reader.js';

/**
 * Generates the function that reads one model. It inlines only each field's common case and hands
 * all else to the {@link ModelReader}, so no rule lives here and no user callback runs twice.
 */
export function generateReader(reader: ModelReader, readerOf: ReaderOf): Reader | undefined {
  const program = Program.start();
  if (!program) return undefined;
  const self = program.constant(reader);
  const model = program.constant(reader.model);
  const create = ownEntry(reader.model)?.options?.create
    ? `${program.constant(instantiate)}(${model})`
    : `new ${model}()`;

  return program.compile<Reader>(`function read(input, c, depth) {
    if (typeof input !== 'object' || input === null || input.constructor !== Object || depth >= c.maxDepth) {
      if (!${self}.admits(input, c, depth)) return ${self}.divert(input, c, depth);
    }
    const start = c.count, inner = depth + 1, o = ${create};
    let v, mark;
    ${reader.fields.map((field) => fieldCode(field, self, program, readerOf)).join('\n')}
    ${reader.mindsUnknownKeys ? `${self}.readUnknownKeys(input, o, c, depth);` : ''}
    ${generateChecks(reader, program)}
    return o;
  }`);
}

function fieldCode(
  reader: FieldReader,
  self: string,
  program: Program,
  readerOf: ReaderOf,
): string {
  const field = program.constant(reader);
  const slowly = `${self}.readField(${field}, input, o, c, inner);`;
  if (!reader.isDirect) return slowly;

  const { type, property, transformer } = reader.field;
  const target = `o[${quote(property)}]`;
  const isStrict = reader.valueView.settings.source === 'json';
  const otherwise = reader.ignoresAbsence ? `if (v !== undefined) ${slowly}` : slowly;
  const store = `
    if (v === undefined || v === null || c.count !== mark) ${field}.store(${field}.orNull(v), mark, input, o, c, inner);
    else ${target} = v;`;
  const convert = `mark = c.count; v = ${program.deferred(reader.typeReader)}(v, c, inner); ${store}`;

  let code = `v = input[${quote(reader.key!)}];`;
  const guard = guardOf(type, 'v');
  if (guard && (isStrict || isScalarOf(type, stringConverter)) && !transformer.type) {
    return `${code} if (${guard}) ${target} = v; else ${otherwise}`;
  }
  if (type.kind === 'list' && isStrict && (type.item.kind !== 'scalar' || !transformer.type)) {
    const readItem = program.deferred(() => readerOf(type.item, reader.valueView));
    const item = `item === undefined ? ${program.constant(reportGap)}(c) : ${readItem}(item, c, inner + 1)`;
    code += `mark = c.count; ${listLoop(type, 'v', item, store)} else `;
  }
  let isPresent = 'v !== undefined && v !== null';
  if (!isStrict) isPresent += ` && !(v instanceof ${program.constant(Verbatim)})`;
  return `${code} if (${isPresent}) { ${convert} } else ${otherwise}`;
}
