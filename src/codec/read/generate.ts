import { instantiate, ownEntry } from '../../../decorators/registry.js';
import { Program, quote } from '../../codegen/program.js';
import { fitsShortcut, guardOf, listLoop } from '../../codegen/snippets.js';
import { readText, Refusal, type Converter } from '../../values/converter.js';
import type { FieldReader } from './field-reader.js';
import { generateChecks } from './generate-checks.js';
import { Verbatim, type Reader, type ReaderOf } from './input.js';
import { reportGap } from './lists.js';
import type { ModelReader } from './model-reader.js';

const IS_USUAL = `typeof input === 'object' && input !== null && input.constructor === Object && depth < c.maxDepth`;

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

  const general = `function read(input, c, depth) {
    if (!(${IS_USUAL}) && !${self}.isUsual(input, c, depth)) return ${self}.readUnusual(input, c, depth);
    const start = c.count, inner = depth + 1, o = ${create};
    let v, w, mark;
    ${reader.fields.map((field) => fieldCode(field, self, program, readerOf)).join('\n')}
    ${reader.hasLockedDefaults ? `${self}.settleDefaults(o);` : ''}
    ${noteCode(reader, program)}
    ${reader.mindsUnknownKeys ? `${self}.readUnknownKeys(input, o, c, depth);` : ''}
    ${generateChecks(reader, program)}
    return o;
  }`;
  return program.compile<Reader>(withShortcut(reader, create, general));
}

/** Code that is true when the input may say more than the instance will show. */
function saysMore({ noter }: ModelReader): string {
  if (!noter) return 'false';
  return noter.triggers?.map((key) => `input[${quote(key)}] !== undefined`).join(' || ') ?? 'true';
}

function noteCode(reader: ModelReader, program: Program): string {
  if (!reader.noter) return '';
  return `if (${saysMore(reader)}) ${program.constant(reader.noter)}.note(input, o, c);`;
}

/**
 * A small model of plain values gets a function in front of the general one. That is short enough
 * for the engine to inline, and fills the instance in one go.
 */
function withShortcut(reader: ModelReader, create: string, general: string): string {
  const { fields, view } = reader;
  const guards = fields.map(({ field, isDirect }, i) => isDirect && guardOf(field.type, `v${i}`));
  const hasMore = reader.hasLockedDefaults || reader.mindsUnknownKeys || reader.checks.length > 0;
  if (hasMore || view.settings.source !== 'json' || !fitsShortcut(guards)) return general;

  const tests = fields.map(({ field, ignoresAbsence }, i) =>
    [
      guards[i],
      ignoresAbsence && `v${i} === undefined`,
      field.takesNull && !view.settings.ignoresNulls && `v${i} === null`,
    ]
      .filter(Boolean)
      .join(' || '),
  );
  const stores = fields.map(
    ({ field, ignoresAbsence }, i) =>
      `${ignoresAbsence ? `if (v${i} !== undefined) ` : ''}o[${quote(field.property)}] = v${i};`,
  );
  return `((general) => function read(input, c, depth) {
    if (${IS_USUAL} && !(${saysMore(reader)})) {
      const ${fields.map(({ key }, i) => `v${i} = input[${quote(key!)}]`).join()};
      if ((${tests.join(') && (')})) {
        const o = ${create};
        ${stores.join('\n')}
        return o;
      }
    }
    return general(input, c, depth);
  })(${general})`;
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
  const store = `
    if (v === undefined || v === null || c.count !== mark) ${field}.store(${field}.orNull(v), mark, input, o, c, inner);
    else ${target} = v;`;
  const cases: string[] = [];

  if (type.kind === 'scalar') {
    const guard = guardOf(type, 'v');
    if (guard) cases.push(`if (${guard}) ${target} = v;`);
    if (!guard || !isStrict) {
      cases.push(`if (${converts(type.converter, isStrict, program)}) ${target} = w;`);
    }
  } else {
    if (
      type.kind === 'list' &&
      isStrict &&
      !type.nests &&
      (type.item.kind !== 'scalar' || !transformer.type)
    ) {
      const readItem = program.deferred(() =>
        readerOf(type.item, reader.valueView.with({ patching: false })),
      );
      const item = `item === undefined ? ${program.constant(reportGap)}(c) : ${readItem}(item, c, inner + 1)`;
      cases.push(listLoop(type, 'v', item, store));
    }
    const isText = isStrict ? '' : ` && !(v instanceof ${program.constant(Verbatim)})`;
    cases.push(`if (v !== undefined && v !== null${isText}) {
      v = ${program.deferred(reader.typeReader)}(v, c, inner);
      ${store}
    }`);
  }
  cases.push(reader.ignoresAbsence ? `if (v !== undefined) ${slowly}` : slowly);
  const start = type.kind === 'scalar' ? '' : 'mark = c.count;';
  return `v = input[${quote(reader.key!)}]; ${start} ${cases.join(' else ')}`;
}

/**
 * Code that is true when text in `v` converts, and leaves the value in `w`. A call site of its own
 * lets the engine inline the converter, which has no side effect, so what it refuses is read again.
 */
function converts(converter: Converter, isStrict: boolean, program: Program): string {
  const self = program.constant(converter);
  const read = isStrict
    ? `${self}.read(v, c.timeZone)`
    : `${program.constant(readText)}(${self}, v, c.timeZone)`;
  return `typeof v === 'string' && (w = ${read}) !== undefined && !(w instanceof ${program.constant(Refusal)})`;
}
