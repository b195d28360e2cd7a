import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { issueOf } from '../../errors/origin.js';
import { KeyTree, type KeyEntry } from '../../schema/key-tree.js';
import { layoutOf, posesAsField, type Layout } from '../../schema/layout.js';
import type { View } from '../../schema/view.js';
import { nearest } from '../../support/nearest.js';
import { isBag, writeKey, type Bag, type Key } from '../../support/objects.js';

/** Reports the keys that no field takes, if the layout refuses those; returns the ones for `rest`, or to store again. */
export function sortOutUnknown(input: Bag, layout: Layout, view: View, context: Context): Bag {
  const rest: Bag = {};
  const mark = context.count;

  function visit(holder: Bag, tree: KeyTree, keys: Key[]): void {
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      const target = tree.find(key, view.settings.ignoreCase)?.target;
      if (target instanceof KeyTree && isBag(value)) visit(value, target, [...keys, key]);
      if (target || value === undefined) continue;
      const isKept = layout.rest ? !posesAsField(key, layout) : view.settings.forStorage;
      if (isKept && holder === input) writeKey(rest, key, value);
      else if (layout.refusesUnknown && !context.stopped) {
        if (view.settings.isFormState && namesReadOnly([...keys, key], layout, view)) continue;
        const refusal = say.unknownKey(nearest(key, tree.entries.keys()));
        context.add(issueOf(refusal, [key, ...keys.toReversed()]));
      }
    }
  }

  visit(input, layout.keys, []);
  context.assign(mark, undefined);
  return rest;
}

/** Whether unknown keys belong to what can be shown but not set: a `readOnly` field, or a getter. */
function namesReadOnly(keys: Key[], { schema: { model } }: Layout, view: View): boolean {
  const layouts = [
    layoutOf(model, view.with({ trusted: true }), 'input'),
    layoutOf(model, view, 'output'),
  ];
  return layouts.some((layout) => takesKeys(layout, keys.map(String)));
}

function takesKeys(layout: Layout, keys: string[]): boolean {
  if (layout.rest && keys.length === 1 && !posesAsField(keys[0]!, layout)) return true;
  let target: KeyEntry['target'] | undefined = layout.keys;
  for (const key of keys)
    target = target instanceof KeyTree ? target.find(key, false)?.target : undefined;
  return target !== undefined;
}
