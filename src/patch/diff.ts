import { SchemaError } from '../../decorators/schema-error.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { refuse } from '../codec/read/input.js';
import * as say from '../errors/english.js';
import { run } from '../errors/run.js';
import type { Options } from '../options.js';
import { entityTypeOf, unwrap } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { modelNamedBy, type Governed } from './as-model.js';
import { Differ } from './differ.js';

/** The options of {@link diff}. */
export interface DiffOptions
  extends Pick<Options, 'tag' | 'groups' | 'trusted' | 'limits' | 'message'>, Governed {
  /** Keep dates, bigints and bytes as they are. On by default for data with no model, and with `deep: false`. */
  native?: boolean;
  /** `false` gives each changed field whole, as `UPDATE … SET` needs it. */
  deep?: boolean;
}

const JSON_VIEW = DEFAULT_VIEW.with({ keepEmpty: true, refsAsKeys: true });
const NATIVE_VIEW = JSON_VIEW.with({ native: true });
const INSTANCE_STORAGE_VIEW = NATIVE_VIEW.with({ forStorage: 'instance' });
const ROW_STORAGE_VIEW = NATIVE_VIEW.with({ forStorage: 'row' });

/**
 * The smallest merge patch that turns `before` into `after`, in outside names. Changed lists are
 * whole, and what was removed is `null`.
 *
 * @example
 * diff({ a: 1, b: { c: 2 } }, { b: { c: 3 } }); // { b: { c: 3 }, a: null }
 */
export function diff(
  before: object,
  after: object,
  options?: DiffOptions,
): Record<string, unknown> {
  [before, after] = [unwrap(before) as object, unwrap(after) as object];
  const model = modelNamedBy(options, 'diff') ?? modelOf(after) ?? modelOf(before);
  const isDeep = options?.deep !== false;
  if (!isDeep && before === after && classOf(before) && !modelOf(before) && !entityTypeOf(before)) {
    throw new SchemaError(
      `diff got the same ${classOf(before)!.name} twice, as clone does not copy a class with no fields. Clone { ...row } instead`,
    );
  }
  let base = model && isDeep ? JSON_VIEW : NATIVE_VIEW;
  if (!isDeep && options?.trusted) base = modelOf(after) ? INSTANCE_STORAGE_VIEW : ROW_STORAGE_VIEW;
  const view = base.adjust(options);
  return run(
    (_, context) => {
      const stray = [before, after].findIndex((side) => !isDictionary(side));
      if (stray < 0) return new Differ(view, context).ofRoot(model, before, after, isDeep);
      refuse(say.notTwoObjects([before, after][stray]), undefined, context);
      return {};
    },
    undefined,
    options,
  );
}
