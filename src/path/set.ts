import { instantiate } from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import { refuse, refuseType, reportMissing } from '../codec/read/input.js';
import { readerOf } from '../codec/read/readers.js';
import { memberFor } from '../codec/write/unions.js';
import { clone } from '../copy/clone.js';
import { Draft } from '../copy/draft.js';
import { REMOVE } from '../copy/journal.js';
import type { Context } from '../errors/context.js';
import { run } from '../errors/run.js';
import type { SyncOptions } from '../options.js';
import { effectOfNull } from '../schema/null-rule.js';
import { assertConstructible } from '../schema/schema.js';
import { isLeaf, UNKNOWN, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isPlain, readEntry, type Key } from '../support/objects.js';
import { checkModel } from '../validate/check-model.js';
import { checkPlanOf } from '../validate/plan.js';
import { Refusal } from '../values/converter.js';
import { has } from './get.js';
import { keysOf, type Path } from './path.js';
import { placeIn, type Place } from './place.js';

/** The options of {@link set} and {@link unset}. */
export type SetOptions = Omit<SyncOptions, 'coerce'>;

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
  edit(data, path, value, options);
  return data;
}

/**
 * Removes the value at a path, and says whether there was one. A list closes the gap.
 *
 * @throws {MappingError} if a model requires the field; nothing has then changed.
 */
export function unset(data: object, path: Path, options?: SetOptions): boolean {
  const isThere = has(data, path);
  if (isThere) edit(data, path, REMOVE, options);
  return isThere;
}

function edit(data: object, path: Path, value: unknown, options: SetOptions | undefined): void {
  const keys = keysOf(path);
  if (keys.length === 0) throw new SchemaError('The path names no key to set or remove');
  const draft = new Draft(data);
  const view = TEXT_VIEW.adjust(options);
  run(
    (_, context) => new Edit(keys, value, view, context).follow(draft, UNKNOWN, 0),
    data,
    options,
  );
  draft.commit();
}

/** Plans one write along a path. */
class Edit {
  constructor(
    private readonly keys: readonly Key[],
    private readonly value: unknown,
    private readonly view: View,
    private readonly context: Context,
  ) {}

  follow(draft: Draft, declared: Type, depth: number): void {
    const { context, view } = this;
    if (depth >= context.maxDepth) return context.tooDeep();
    const step = this.keys[depth]!;
    const type =
      declared.kind === 'union' ? (memberFor(declared, draft.target) ?? declared) : declared;
    const mark = context.count;
    const place = placeIn(draft.target, type, step, view, context);
    if (place instanceof Refusal) refuse(place, undefined, context);
    else if (depth < this.keys.length - 1) this.descend(draft, place, depth + 1);
    else if (this.value === REMOVE && type.kind === 'tuple') reportMissing(place.type, context);
    else this.write(draft, place, depth + 1);
    context.nest(mark, step);

    const member = place instanceof Refusal ? undefined : place.member;
    if (!member || context.failedSince(mark)) return;
    const plan = checkPlanOf(member.model, view);
    if (plan.length === 0) return;
    context.assign(mark, member.field.property);
    checkModel(plan, draft.preview(), mark, context, (f) =>
      f === member.field ? [step] : undefined,
    );
  }

  private descend(draft: Draft, { key, type }: Place, depth: number): void {
    const current = readEntry(draft.target, key);
    const child = current ?? emptyOf(type, this.keys[depth]!);
    if (child instanceof Refusal) refuse(child, undefined, this.context);
    else {
      if (child !== current) draft.write(key, current, child);
      this.follow(draft.child(key, child), type, depth);
    }
  }

  private write(draft: Draft, { key, type, member }: Place, depth: number): void {
    const { context, value: raw } = this;
    const current = readEntry(draft.target, key);
    if (!member && (raw === REMOVE || type.kind === 'unknown')) {
      return draft.write(key, current, clone(raw));
    }
    const mark = context.count;
    const field = member?.field;
    const isAbsent = raw === REMOVE || raw === undefined;
    let value: unknown = isAbsent ? undefined : raw;
    if (!isAbsent && (raw !== null || !field)) {
      value =
        readerOf(type, this.view)(raw, context, depth) ?? (field?.nullable ? null : undefined);
    }
    if (context.failedSince(mark)) return;
    if (value === undefined && !field?.optional) return reportMissing(type, context);
    if (value === null && field && effectOfNull(field) !== 'set') refuseType(type, null, context);
    else draft.write(key, current, value === undefined && isPlain(draft.target) ? REMOVE : value);
  }
}

/** A container of the declared type, or else of the kind that the next step needs. */
function emptyOf(type: Type, next: Key): object {
  switch (type.kind) {
    case 'model':
      assertConstructible(type.model);
      return instantiate(type.model);
    case 'unknown':
      return typeof next === 'number' ? [] : {};
    case 'list':
    case 'tuple':
      return [];
    case 'record':
      return {};
    case 'map':
      return new Map();
    case 'union': {
      const containers = type.members.filter((member) => !isLeaf(member));
      if (containers.length === 1) return emptyOf(containers[0]!, next);
    }
  }
  return new Refusal('conflict', 'is missing and cannot be built key by key: set it as a whole');
}
