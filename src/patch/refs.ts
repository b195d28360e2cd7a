import { isLoaded, refKeyReader, resolveKey } from '../codec/read/ref.js';
import { readerOf } from '../codec/read/readers.js';
import { notesOf } from '../copy/input-notes.js';
import { hasOnlyKey, keyText, keyValuesOf } from '../copy/object-key.js';
import { entityTypeOfClass } from '../orm/entities.js';
import { keyOnly } from '../orm/entity-type.js';
import { sourceClassOf } from '../orm/nest-mongoose.js';
import { keyOf } from '../schema/key.js';
import type { RefType } from '../schema/type.js';
import { ViewCache } from '../schema/view.js';
import type { Bag } from '../support/objects.js';
import type { Entry, PatchState } from './patch-state.js';
import { referenceTo } from './related.js';

const keyReaders = new ViewCache((type: RefType, view) => refKeyReader(type, view, readerOf));

/** The key that a change names. `undefined` for a blank, and after an issue. */
export function readRefKey(
  { context }: PatchState,
  { reading }: Entry,
  type: RefType,
  raw: unknown,
  depth: number,
): Bag | undefined {
  const mark = context.count;
  const key = keyReaders.get(type, reading.view)(raw, context, depth);
  return context.failedSince(mark) ? undefined : (key as Bag | undefined);
}

/** Plans a change of a `ref` field. `false` if it is blank. For an item, `holder` is its list's entry. */
export function patchRef(
  state: PatchState,
  entry: Entry,
  type: RefType,
  raw: unknown,
  depth: number,
  holder = entry,
): boolean {
  const mark = state.context.count;
  const key = readRefKey(state, entry, type, raw, depth);
  if (!key) return state.context.count !== mark;
  // A query may load the related object without its key, or filter it out.
  const foreignKey = entry.draft.relationAt(entry.key)?.foreignKey;
  const held =
    keyValuesOf(entry.current, keyOf(type.model)) ??
    (foreignKey === undefined
      ? undefined
      : keyValuesOf(entry.draft.read(foreignKey), keyOf(type.model)));
  if (keyText(held) === keyText(key)) return true;
  const next = objectNamed(state, holder, type.model, key, raw);
  if (next !== undefined) entry.draft.write(entry.key, entry.current, next);
  return true;
}

/** The object that a key names, of the relation's own class if there is one. `undefined` after an issue. */
export function objectNamed(
  state: PatchState,
  { draft, key: property, reading }: Entry,
  model: RefType['model'],
  key: Bag,
  raw: unknown,
): unknown {
  const relation = draft.relationAt(property);
  const entity = relation?.target(draft.target) ?? entityTypeOfClass(model);
  const expected = entity?.entityClass ?? model;
  const isDirect = reading.origin === undefined;
  // A DTO holds a key as the ORM's reference, which has not been looked up.
  const isKeyInDto = (object: object): boolean =>
    !isDirect && !notesOf(object)?.isResolved && hasOnlyKey(object);
  if (isLoaded(expected, raw, isDirect) && !isKeyInDto(raw as object)) return raw;
  if (state.context.resolve) return resolveKey(sourceClassOf(expected), key, state.context);
  if (entity) return referenceTo(state, { entity, key: Object.keys(key) }, key, draft, relation);
  // A document holds a reference as its key, and cannot cast an object of another class to that.
  const [only, other] = Object.values(key);
  return draft.isCast && other === undefined ? only : keyOnly(model, key);
}
