import type { Class } from '../../decorators/type-spec.js';
import { Context, type ContextOptions } from '../errors/context.js';
import type { Change } from '../instance/change.js';
import { assignAll } from '../instance/journal.js';
import { ViewCache, type View } from '../schema/view.js';
import { generateShortcut, type Shortcut } from './generate.js';

/** The shortcuts into one class of target, by the class of the changes. The last pair is asked for again most often. */
const shortcuts = new ViewCache<
  Class,
  { last?: unknown; found?: Shortcut; all: WeakMap<object, Shortcut> }
>(() => ({
  all: new WeakMap(),
}));

const DECLINE: Shortcut = () => false;

function shortcutFor(target: unknown, changes: unknown, view: View): Shortcut {
  if (typeof target !== 'function' || typeof changes !== 'function') return DECLINE;
  const known = shortcuts.get(target as Class, view);
  if (known.last !== changes) {
    let found = known.all.get(changes);
    found ??= generateShortcut(target as Class, changes as Class, view, shortcutFor) ?? DECLINE;
    known.all.set(changes, found);
    Object.assign(known, { last: changes, found });
  }
  return known.found!;
}

const ROOT: readonly string[] = [];

/** Serves every call with no options, until one leaves an issue in it. */
let spare = new Context(undefined);

/**
 * Applies the usual patch, of valid values for ordinary fields, through generated code. For any
 * other it returns `undefined`, having touched nothing and run no code of the user's.
 */
export function patchByShortcut(
  target: object,
  changes: object,
  view: View,
  options: ContextOptions | undefined,
): Change[] | undefined {
  const list: Change[] = [];
  const context = options === undefined ? spare : new Context(options);
  const shortcut = shortcutFor(target.constructor, changes.constructor, view);
  const isPlanned = shortcut(target, changes, list, ROOT, context);
  if (spare.count > 0 || spare.memo) spare = new Context(undefined);
  if (!isPlanned) return undefined;
  assignAll(target, list);
  return list;
}
