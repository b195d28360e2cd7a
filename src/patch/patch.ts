import { SchemaError } from '../../decorators/schema-error.js';
import { withoutIgnored } from '../codec/decode.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { refuse } from '../codec/read/input.js';
import { runResolving } from '../codec/resolving.js';
import * as say from '../errors/english.js';
import { errorOf } from '../errors/mapping-error.js';
import { reworded } from '../errors/reword.js';
import { run, type Step } from '../errors/run.js';
import type { Change } from '../instance/change.js';
import { commit } from '../instance/commit.js';
import { Draft } from '../instance/draft.js';
import type { Async, Options } from '../options.js';
import { unwrap } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { viewForTarget } from '../schema/field-view.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isObject, isPromise } from '../support/objects.js';
import { checkDeep } from '../validate/check-deep.js';
import { modelNamedBy, type Governed } from './as-model.js';
import { Patcher } from './patcher.js';
import { patchByShortcut } from './shortcut.js';

/** The options of {@link patch}. */
export interface PatchOptions extends Omit<Options, 'validate'>, Governed {
  /** By default the constraints of the changed fields run. `'all'` runs every one, `false` none. */
  validate?: boolean | 'all';
  /** `'ignore'` makes `null` mean "leave alone", like a nil pointer in a Go DTO. */
  nulls?: 'apply' | 'ignore';
  /**
   * For lists under `mergeBy`, which by default keep the items that a patch leaves out. `'sync'`
   * removes those. `'replace'` does too, and resets what it leaves out of the others.
   */
  arrays?: 'sync' | 'replace';
}

const APPLYING_NULLS = DEFAULT_VIEW.with({ patching: 'applying nulls' });
const IGNORING_NULLS = DEFAULT_VIEW.with({ patching: 'ignoring nulls' });

/** The last async patch of each target. The next is planned against what that one leaves. */
const lastPatches = new WeakMap<object, Promise<unknown>>();

/**
 * Updates `target` in place, all or nothing, and returns what really changed. `changes` is a plain
 * object in outside names, or an instance of a DTO. What it leaves out stays as it is.
 *
 * @throws {MappingError} with every issue; `target` is then untouched.
 * @example
 * patch(user, { address: { city: 'Oslo' } });
 * // [{ path: ['address', 'city'], from: 'Rome', to: 'Oslo' }]
 */
export function patch(
  target: object,
  changes: unknown,
  options: PatchOptions & Async,
): Promise<Change[]>;
export function patch(
  target: object,
  changes: unknown,
  options?: PatchOptions & { async?: false },
): Change[];
export function patch(
  target: object,
  changes: unknown,
  options?: PatchOptions,
): Change[] | Promise<Change[]>;
export function patch(
  target: object,
  given: unknown,
  options?: PatchOptions,
): Change[] | Promise<Change[]> {
  const changes = withoutIgnored(given, options);
  if (options?.async) return patchInTurn(unwrap(target) as object, changes, options);
  const isUsual = isObject(target) && isObject(changes) && (!options || takesShortcut(options));
  return (
    (isUsual ? patchByShortcut(target, changes, viewFor(options), options) : undefined) ??
    commit(run(planner(unwrap(target) as object, changes)(options), changes, options))
  );
}

function takesShortcut(options: PatchOptions): boolean {
  listsFor(options);
  return options.validate !== 'all' && options.as === undefined;
}

function viewFor(options: PatchOptions | undefined): View {
  return (options?.nulls === 'ignore' ? IGNORING_NULLS : APPLYING_NULLS).adjust(options);
}

async function patchInTurn(
  target: object,
  changes: unknown,
  options: PatchOptions,
): Promise<Change[]> {
  const stepFor = planner(target, changes);
  const apply = async (): Promise<Change[]> => {
    const draft = await runResolving(stepFor, changes, options);
    const path = draft.findStale();
    if (path) throw reworded(errorOf(say.changedMeanwhile, path), options.message);
    return commit(draft);
  };
  const result = lastPatches.get(target)?.then(apply) ?? apply();
  lastPatches.set(
    target,
    result.then(
      () => undefined,
      () => undefined,
    ),
  );
  return result;
}

function planner(
  target: object,
  changes: unknown,
): (options: PatchOptions | undefined) => Step<Draft> {
  if (!isObject(target) || isPromise(target) || isPromise(changes)) {
    throw new SchemaError(
      'patch takes (target, changes): an instance rather than a class, and no promise that lacks its await',
    );
  }
  return (options) => (_, context) => {
    const draft = new Draft(target);
    if (!isDictionary(target)) refuse(say.targetNotObject(target), target, context);
    else if (!isDictionary(changes)) refuse(say.wrongType(say.OBJECT, changes), changes, context);
    else {
      const checksAll = options?.validate === 'all';
      const own = viewFor(checksAll ? { ...options, validate: false } : options);
      const view = viewForTarget(target, own);
      const model = modelNamedBy(options, 'patch');
      new Patcher(context, view, listsFor(options), model !== undefined).patchRoot(
        draft,
        changes,
        model,
      );
      if (checksAll && !context.failedSince(0)) {
        const type = model && ({ kind: 'model', model } as const);
        checkDeep(draft.preview(), viewFor(options), context, 0, type);
        // That has run the constraints of the target's own class.
        if (model && modelOf(target) && !(target instanceof model) && !context.failedSince(0)) {
          context.memoOf(checkDeep).clear();
          checkDeep(draft.preview(), viewFor(options), context, 0, type, true);
        }
      }
    }
    if (options?.async) draft.watch();
    return draft;
  };
}

function listsFor(options: PatchOptions | undefined): 'merge' | 'sync' | 'replace' {
  const arrays = options?.arrays;
  if (arrays === undefined || arrays === 'sync' || arrays === 'replace') return arrays ?? 'merge';
  throw new SchemaError(`The option arrays of patch is 'sync' or 'replace'`);
}
