import { instantiate, ownEntry } from '../../../decorators/registry.js';
import { Program, quote } from '../../codegen/program.js';
import { convertsText, fitsShortcut, guardOf } from '../../codegen/snippets.js';
import { KeyTree } from '../../schema/key-tree.js';
import type { View } from '../../schema/view.js';
import type { FieldReader } from './field-reader.js';
import { generateChecks } from './generate-checks.js';
import { IS_PLAIN, isInlineList, listCode } from './generate-choice.js';
import { Verbatim, type Reader, type ReaderOf } from './input.js';
import type { ModelReader } from './model-reader.js';

const IS_USUAL = `${IS_PLAIN} && depth < c.maxDepth`;
const MOST_COMPARED_KEYS = 32;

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
    ${reader.fields.map((field) => (field.slot.flattened ? flattenedCode : fieldCode)(field, reader, program, readerOf)).join('\n')}
    ${reader.hasLockedDefaults ? `${self}.settleDefaults(o);` : ''}
    ${noteCode(reader, program)}
    ${reader.mindsUnknownKeys ? onUnknownKey(reader, `${self}.readUnknownKeys(input, o, c, depth);`) : ''}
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

/** Runs `action` once if there is a key that no field has; or always, where looking would not do, or not pay. */
function onUnknownKey({ layout: { keys, rest } }: ModelReader, action: string): string {
  if (rest || keys.entries.size > MOST_COMPARED_KEYS) return action;
  // The first key of a `path` may have unknown ones below it.
  const known = [...keys.entries.values()].filter(({ target }) => !(target instanceof KeyTree));
  const tests = known.map(({ name }) => `key !== ${quote(name)}`);
  return `for (const key in input) if (${tests.join(' && ') || 'true'}) { ${action} break; }`;
}

/** Code for the raw value of a field that can be inlined. In strict input, the first of its names that is there wins. */
function rawValueOf({ slot, key, isUnadorned }: FieldReader, view: View): string | undefined {
  const hasOnlyNames = slot.places.every(
    (place) => place.length === 1 && !(place[0]! in Object.prototype),
  );
  const isStrict = view.settings.source === 'json' && !view.settings.ignoreCase;
  if (!isUnadorned || slot.flattened || (key === undefined && !(hasOnlyNames && isStrict)))
    return undefined;
  return slot.places
    .map(([name]) => `input[${quote(String(name))}]`)
    .reduceRight((others, first) => `(w = ${first}) !== undefined ? w : ${others}`);
}

/**
 * A small model of plain values gets a function in front of the general one. That is short enough
 * for the engine to inline, and fills the instance in one go.
 */
function withShortcut(reader: ModelReader, create: string, general: string): string {
  const { fields, view } = reader;
  const values = fields.map((field) => rawValueOf(field, view));
  const guards = fields.map(({ field }, i) => values[i] && guardOf(field.type, `v${i}`));
  const hasMore = reader.hasLockedDefaults || !!reader.layout.rest || reader.checks.length > 0;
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
  // Input with just as many keys as it has values for fields has no unknown one.
  const given = fields.map(({ ignoresAbsence }, i) =>
    ignoresAbsence ? `(v${i} === undefined ? 0 : 1)` : 1,
  );
  if (reader.mindsUnknownKeys) tests.push(`keys === ${given.join(' + ')}`);
  return `((general) => function read(input, c, depth) {
    if (${IS_USUAL} && !(${saysMore(reader)})) {
      ${reader.mindsUnknownKeys ? 'let keys = 0; for (const key in input) keys++;' : ''}
      let w, ${values.map((value, i) => `v${i} = ${value}`).join()};
      if ((${tests.join(') && (')})) {
        const o = ${create};
        ${stores.join('\n')}
        return o;
      }
    }
    return general(input, c, depth);
  })(${general})`;
}

function slowCode(reader: FieldReader, owner: ModelReader, program: Program): string {
  return `${program.constant(owner)}.readField(${program.constant(reader)}, input, o, c, inner);`;
}

/** A flattened model is read from the same input, if it is plain that it is there. */
function flattenedCode(
  reader: FieldReader,
  owner: ModelReader,
  program: Program,
  readerOf: ReaderOf,
): string {
  const slowly = slowCode(reader, owner, program);
  const nested = owner.flattenedIn(reader)!;
  const read = reader.isUnadorned && generateReader(nested, readerOf);
  if (!read) return slowly;
  const { optional, hasDefault, nullable, property } = reader.field;
  const keys =
    nested.view.textRules.blank === 'keep' ? nested.fields.flatMap(({ key }) => key ?? []) : [];
  const hasKey = keys.map((key) => `input[${quote(key)}] !== undefined`).join(' || ') || 'false';
  return `if (${IS_USUAL} && (${!(optional || hasDefault || nullable) || hasKey})) {
    mark = c.count;
    v = ${program.constant(read)}(input, c, depth);
    if (c.count === mark) o[${quote(property)}] = v;
    else ${program.constant(reader)}.store(v, mark, input, o, c, inner);
  } else ${slowly}`;
}

function fieldCode(
  reader: FieldReader,
  owner: ModelReader,
  program: Program,
  readerOf: ReaderOf,
): string {
  const field = program.constant(reader);
  const slowly = slowCode(reader, owner, program);
  const raw = rawValueOf(reader, owner.view);
  if (!raw) return slowly;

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
      cases.push(`if (${convertsText(type.converter, isStrict, program)}) ${target} = w;`);
    }
  } else {
    if (isInlineList(type) && isStrict && (type.item.kind !== 'scalar' || !transformer.type)) {
      cases.push(listCode(type, 'v', store, program, reader.valueView, readerOf));
    }
    const isText = isStrict ? '' : ` && !(v instanceof ${program.constant(Verbatim)})`;
    cases.push(`if (v !== undefined && v !== null${isText}) {
      v = ${program.deferred(reader.typeReader)}(v, c, inner);
      ${store}
    }`);
  }
  cases.push(reader.ignoresAbsence ? `if (v !== undefined) ${slowly}` : slowly);
  const start = type.kind === 'scalar' ? '' : 'mark = c.count;';
  return `v = ${raw}; ${start} ${cases.join(' else ')}`;
}
