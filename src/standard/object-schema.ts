import { KeyTree } from '../schema/key-tree.js';
import type { Field } from '../schema/field.js';
import { leafSlots, ownerOf, type Layout, type Slot } from '../schema/layout.js';
import type { Bag, Key } from '../support/objects.js';

/** What building an object's schema needs to know about its fields. */
export interface FieldSchemas {
  /** `holders` are the fields that flatten `owner` into the object. */
  schemaOf(field: Field, owner: Layout, holders: readonly Field[]): Bag;
  isRequired(field: Field, owner: Layout): boolean;
}

/** The schema of a model's written form, with its paths, aliases and flattened models. */
export function objectSchema(layout: Layout, fields: FieldSchemas, isClosed: boolean): Bag {
  const ofTree = ({ entries }: KeyTree): Bag => {
    const properties = [...entries.values()].map(({ name, target }): [string, Bag] => [
      name,
      target instanceof KeyTree
        ? ofTree(target)
        : fields.schemaOf(target, ownerOf(target, [layout])!, holdersOf(target, layout)),
    ]);
    // A path's index leads through a list, which `properties` cannot describe.
    if (entries !== layout.keys.entries && [...entries.keys()].some((name) => /^\d+$/.test(name)))
      return {};
    return {
      // On the way to a path, `null` is as good as absent.
      type: entries === layout.keys.entries ? 'object' : ['object', 'null'],
      properties: Object.fromEntries(properties),
      ...(isClosed && { additionalProperties: false }),
    };
  };
  return { ...ofTree(layout.keys), ...requirements(layout, fields) };
}

/** The `flatten` fields that lead to a field of a layout, the outermost first. */
export function holdersOf(field: Field, { slots }: Layout): Field[] {
  const slot = slots.find(({ flattened }) => flattened && ownerOf(field, [flattened]));
  return slot ? [slot.field, ...holdersOf(field, slot.flattened!)] : [];
}

function requirements(layout: Layout, fields: FieldSchemas): Bag {
  const required: string[] = [];
  const allOf: Bag[] = [];
  for (const slot of layout.slots) {
    const isRequired = fields.isRequired(slot.field, layout);
    if (!slot.flattened) {
      if (isRequired && slot.key !== undefined) required.push(slot.key);
      else if (isRequired) allOf.push(presence([slot]));
      continue;
    }
    const inner = requirements(slot.flattened, fields);
    if (isRequired && !slot.field.nullable) {
      required.push(...((inner.required as string[] | undefined) ?? []));
      allOf.push(...((inner.allOf as Bag[] | undefined) ?? []));
    } else if (Object.keys(inner).length > 0) {
      allOf.push({ if: presence(leafSlots([slot])), then: inner });
    }
  }
  return { ...(required.length > 0 && { required }), ...(allOf.length > 0 && { allOf }) };
}

/** Holds when one of the slots has a value, under any of its names. */
function presence(slots: Slot[]): Bag {
  const at = ([key, ...below]: readonly Key[]): Bag =>
    typeof key !== 'string'
      ? {}
      : { type: 'object', required: [key], properties: { [key]: at(below) } };
  const anyOf = slots.flatMap(({ places }) => places.map(at));
  return anyOf.length === 1 ? anyOf[0]! : { anyOf };
}
