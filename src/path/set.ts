import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { viewedValue } from '../copy/foreign-setters.js';
import { isStored } from '../copy/object-key.js';
import { commit } from '../instance/commit.js';
import { Draft } from '../instance/draft.js';
import { REMOVE } from '../instance/journal.js';
import { run } from '../errors/run.js';
import type { SyncOptions } from '../options.js';
import { entityTypeOf, isUnselectedInGroup, unwrap } from '../orm/entities.js';
import { modelNamedBy, type Governed } from '../patch/as-model.js';
import { Patcher } from '../patch/patcher.js';
import { notLoaded } from '../patch/related.js';
import { modelOf } from '../schema/facts.js';
import { viewForTarget } from '../schema/field-view.js';
import { setterOwnersOf } from '../schema/field.js';
import { resolveType } from '../schema/resolve-type.js';
import { schemaOf } from '../schema/schema.js';
import { UNKNOWN } from '../schema/type.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { isObject, type Key } from '../support/objects.js';
import { heldChildOf } from './children.js';
import { Edit } from './edit.js';
import { keysOf, type Path } from './path.js';
import { setInPlainData } from './set-plain.js';

/** The options of {@link set} and {@link unset}. */
export interface SetOptions extends Omit<SyncOptions, 'coerce'>, Governed {}

const TEXT_VIEW = DEFAULT_VIEW.with({ source: 'text' });

/**
 * Sets a copy of `value` at a path, creating what is missing on the way, and returns `data`.
 * On a model it builds the declared types, converts the value as a form's, and runs its constraints.
 *
 * @throws {MappingError} for an unknown field or a value that does not fit; nothing has then changed.
 * @example
 * set(user, 'address.zip', '0150');
 * set(user, 'age', '20'); // user.age is the number 20
 */
export function set<T extends object>(
  data: T,
  path: Path,
  value: unknown,
  options?: SetOptions,
): T {
  const isDone =
    options === undefined && isObject(data) && setInPlainData(data, keysOf(path), value);
  if (!isDone) edit(data, path, value, options);
  return data;
}

/**
 * Removes the value at a path, and says whether there was one. A list closes the gap.
 *
 * @throws {MappingError} if a model requires the field; nothing has then changed.
 */
export function unset(data: object, path: Path, options?: SetOptions): boolean {
  const model = modelNamedBy(options, 'unset');
  const keys = keysOf(path);
  let held = unwrap(data);
  for (const [i, key] of keys.entries()) {
    const holder = held;
    const governing = i === 0 ? model : undefined;
    held = governing ? governedChildOf(holder, key, governing) : heldChildOf(holder, key);
    if (held !== undefined) continue;
    const unloaded = isObject(holder) ? unloadedPropertyOf(holder, key, governing) : undefined;
    if (unloaded === undefined) return false;
    if (i < keys.length - 1)
      throw notLoaded({ draft: new Draft(holder as object), key: unloaded, current: undefined });
  }
  edit(data, path, REMOVE, options);
  return true;
}

/** The property that a step names, if a stored entity shows no value for it where its row may have one. */
function unloadedPropertyOf(holder: object, key: Key, model = modelOf(holder)): string | undefined {
  const property = (model && schemaOf(model).byAnyName.get(String(key))?.property) ?? String(key);
  const entity = entityTypeOf(holder);
  const isUnloaded = entity
    ? isStored(holder) && entity.mayHaveUnloaded(holder, property)
    : isUnselectedInGroup(holder, property);
  return isUnloaded ? property : undefined;
}

/** An accessor of the governing class may show what the row keeps in other columns. */
function governedChildOf(row: unknown, key: Key, model: Class): unknown {
  const field = schemaOf(model).byAnyName.get(String(key));
  const viewed =
    field && isObject(row) && viewedValue(setterOwnersOf(field, model), row, field.property);
  return viewed ? viewed.value : heldChildOf(row, key, model);
}

function edit(data: object, path: Path, value: unknown, options: SetOptions | undefined): void {
  const keys = keysOf(path);
  if (keys.length === 0) throw new SchemaError('The path names no key to set or remove');
  const draft = new Draft(unwrap(data) as object);
  const model = modelNamedBy(options, 'set');
  const view = viewForTarget(draft.target, TEXT_VIEW.adjust(options));
  run(
    (_, context) => {
      const state = new Patcher(context, view, 'replace', model !== undefined);
      new Edit(keys, value, state).follow(draft, model ? resolveType(model, 'set') : UNKNOWN, 0);
    },
    data,
    options,
  );
  commit(draft);
}
