import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { issueOf } from '../../errors/origin.js';
import { KeyTree } from '../../schema/key-tree.js';
import { posesAsField, slotOf, type Layout } from '../../schema/layout.js';
import type { View } from '../../schema/view.js';
import { nearest } from '../../support/nearest.js';
import { isBag, writeKey, type Bag, type Key } from '../../support/objects.js';

/** Reports the keys that no field takes, if the layout refuses those; returns the ones for `rest`. */
export function sortOutUnknown(input: Bag, layout: Layout, view: View, context: Context): Bag {
  const rest: Bag = {};
  const mark = context.count;

  function visit(holder: Bag, tree: KeyTree, keys: Key[]): void {
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      const target = tree.find(key, view.settings.ignoreCase)?.target;
      if (target instanceof KeyTree && isBag(value)) visit(value, target, [...keys, key]);
      if (target || value === undefined) continue;
      if (layout.rest && holder === input && !posesAsField(key, layout)) writeKey(rest, key, value);
      else if (layout.refusesUnknown && !context.stopped) {
        if (view.settings.passesReadOnly && namesReadOnly([...keys, key], layout, view)) continue;
        const refusal = say.unknownKey(nearest(key, tree.entries.keys()));
        context.add(issueOf(refusal, [key, ...keys.toReversed()]));
      }
    }
  }

  visit(input, layout.keys, []);
  context.assign(mark, undefined);
  return rest;
}

/** Whether these keys lead to a `readOnly` field, of the model or of one that is flattened into it. */
function namesReadOnly(keys: Key[], { schema, slots }: Layout, view: View): boolean {
  const startsWithKeys = (place: readonly Key[]): boolean =>
    keys.every((key, i) => String(place[i]) === key);
  return (
    schema.fields.some(
      (field) => field.options.readOnly && slotOf(field, view, 'input').places.some(startsWithKeys),
    ) || slots.some(({ flattened }) => flattened && namesReadOnly(keys, flattened, view))
  );
}
