import type { Class } from '../../decorators/type-spec.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { refuse } from '../codec/read/input.js';
import { Draft, type Change } from '../copy/draft.js';
import { run, runAsync, type Step } from '../errors/run.js';
import type { Async, Options } from '../options.js';
import { DEFAULT_VIEW } from '../schema/view.js';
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

const PATCH_VIEW = DEFAULT_VIEW.with({ patching: true });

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
  const step = planner(target, options);
  if (!options?.async) return run(step, changes, options).commit();
  return runAsync(step, changes, options).then((draft) => draft.commit());
}

function patchQuickly(
  target: object,
  changes: unknown,
  options: PatchOptions | undefined,
): Change[] | undefined {
  if (options && (options.async || options.limits || options.validate === 'all')) return undefined;
  const model = (target as { constructor?: unknown } | undefined)?.constructor;
  if (typeof model !== 'function' || model === Object) return undefined;
  return quickPatchOf(model as Class, PATCH_VIEW.adjust(options))(target, changes);
}

function planner(target: object, options: PatchOptions | undefined): Step<Draft> {
  return (changes, context) => {
    const draft = new Draft(target);
    if (!isDictionary(target)) refuse(wrongType('an object to patch', target), target, context);
    else if (!isDictionary(changes)) refuse(wrongType('an object', changes), changes, context);
    else {
      const checksAll = options?.validate === 'all';
      const view = PATCH_VIEW.adjust(checksAll ? { ...options, validate: false } : options);
      const ignoresNulls = options?.nulls === 'ignore';
      const patcher = new Patcher(context, ignoresNulls, options?.arrays === 'replace', view);
      patcher.mergeUntyped(draft, changes, view, 0);
      if (checksAll && !context.failedSince(0)) {
        checkDeep(draft.preview(), PATCH_VIEW.adjust(options), context, 0);
      }
    }
    return draft;
  };
}
