import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { UNKNOWN } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Key } from '../support/objects.js';

/** The field whose value, or an item of whose value, stands at these declared keys. */
export function fieldAt(root: Position, keys: readonly Key[], view: View): Field | undefined {
  let position = root;
  let field: Field | undefined;
  for (const key of keys) {
    const names = namesAt(position, view);
    if (!names.exist) {
      position = itemAt(position, key) ?? UNKNOWN;
      continue;
    }
    const trees: KeyTree[] =
      position.kind === 'keys' ? [position] : names.layouts.map((layout) => layout.keys);
    const [entry] = trees.flatMap((tree) => tree.find(String(key), false) ?? []);
    if (!entry) return undefined;
    const { target } = entry;
    [field, position] = target instanceof KeyTree ? [undefined, target] : [target, target.type];
  }
  return field;
}
