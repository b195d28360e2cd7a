import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { refuse } from '../codec/read/input.js';
import { Draft, type Change } from '../copy/draft.js';
import { errorOf } from '../errors/mapping-error.js';
import { run, runAsync, type Step } from '../errors/run.js';
import type { Async, Options } from '../options.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isObject } from '../support/objects.js';
import { checkDeep } from '../validate/check-deep.js';
import { wrongType } from '../values/converter.js';
import { quickPatchOf } from './generate.js';
import { Patcher } from './patcher.js';

/** The options of {@link patch}. */
export interface PatchOptions extends Omit<Options, 'validate'> {
  /** By default the constraints of the changed fields run. `'all'` runs every one, `false` none. */
  validate?: boolean | 'all';
  /** `'ignore'` makes `null` mean "leave alone", like a nil pointer in a Go DTO. */
  nulls?: 'apply' | 'ignore';
  /** `'replace'` replaces lists even where the field has `mergeBy`. */
  arrays?: 'replace';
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
  changes: unknown,
  options?: PatchOptions,
): Change[] | Promise<Change[]> {
  const changed = patchQuickly(target, changes, options);
  if (changed) return changed;
  if (options?.async) return patchInTurn(target, changes, options);
  return run(planner(target, changes, options), changes, options).commit();
}

function viewFor(options: PatchOptions | undefined): View {
  return (options?.nulls === 'ignore' ? IGNORING_NULLS : APPLYING_NULLS).adjust(options);
}

async function patchInTurn(
  target: object,
  changes: unknown,
  options: PatchOptions,
): Promise<Change[]> {
  const step = planner(target, changes, options);
  const apply = async (): Promise<Change[]> => {
    const draft = await runAsync(step, changes, options);
    const path = draft.findStale();
    if (path)
      throw errorOf('conflict', 'expected no other change while constraints were awaited', path);
    return draft.commit();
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

function patchQuickly(
  target: object,
  changes: unknown,
  options: PatchOptions | undefined,
): Change[] | undefined {
  if (options && (options.async || options.limits || options.validate === 'all')) return undefined;
  const model = (target as { constructor?: unknown } | undefined)?.constructor;
  if (typeof model !== 'function' || model === Object) return undefined;
  return quickPatchOf(model as Class, viewFor(options))(target, changes);
}

function planner(target: object, changes: unknown, options: PatchOptions | undefined): Step<Draft> {
  if (!isObject(target) || target instanceof Promise || changes instanceof Promise) {
    throw new SchemaError(
      'patch takes (target, changes): an instance rather than a class, and no promise that lacks its await',
    );
  }
  return (_, context) => {
    const draft = new Draft(target);
    if (!isDictionary(target)) refuse(wrongType('an object to patch', target), target, context);
    else if (!isDictionary(changes)) refuse(wrongType('an object', changes), changes, context);
    else {
      const checksAll = options?.validate === 'all';
      const view = viewFor(checksAll ? { ...options, validate: false } : options);
      const patcher = new Patcher(context, options?.arrays === 'replace', view);
      patcher.mergeUntyped(draft, changes, view, 0);
      if (checksAll && !context.failedSince(0)) {
        checkDeep(draft.preview(), viewFor(options), context, 0);
      }
    }
    return draft;
  };
}
