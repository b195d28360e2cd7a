import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Key } from '../support/objects.js';
import { isModel } from './facts.js';
import { hasOwnCondition, isWithheld, noFieldsError, type Field } from './field.js';
import { KeyTree } from './key-tree.js';
import { derivationOf, sourcesOf, validationsOf } from './lineage.js';
import { schemaOf, type Schema } from './schema.js';
import { appliesIn } from './transformer-rules.js';
import { modelsIn, type ModelType } from './type.js';
import { inGroups, isLenient, ViewCache, type View } from './view.js';

/** Where one field stands in a model's written form. */
export interface Slot {
  readonly field: Field;
  /** The keys that lead to it: its own first, then its aliases. None for `flatten` and `rest`. */
  readonly places: readonly (readonly Key[])[];
  /** Its key, when that is all there is to finding it. */
  readonly key: string | undefined;
  /** The layout of a flattened model, whose keys stand in this one. */
  readonly flattened: Layout | undefined;
}

/** The fields that take part in one direction of one view, and their keys. */
export interface Layout {
  readonly schema: Schema;
  /** All but the `rest` field, in order. */
  readonly slots: readonly Slot[];
  readonly keys: KeyTree;
  readonly rest: Field | undefined;
  /** Names of declared fields. `rest` holds none of them, or input could pose as a hidden field. */
  readonly reserved: ReadonlySet<string>;
  /** In lower case, those of them that set no field here, and a hidden field's. They are reserved in any letter case. */
  readonly locked: ReadonlySet<string>;
  readonly refusesUnknown: boolean;
  /** What becomes of input for which the class has no field: kept, shown only to its conditions, or dropped. */
  readonly undeclaredKeys: 'kept' | 'shown' | 'dropped';
}

type Direction = 'input' | 'output';

const layouts = {
  input: new ViewCache((model: Class, view) => buildLayout(model, view, 'input', [])),
  output: new ViewCache((model: Class, view) => buildLayout(model, view, 'output', [])),
};

export function layoutOf(model: Class, view: View, direction: Direction): Layout {
  return layouts[direction].get(model, view);
}

/** A field's name in the format that `tag` selects, if it has one of its own there. */
export function taggedName(
  { options: { tags } }: Field,
  tag: string | undefined,
): string | undefined {
  return tags && tag !== undefined && Object.hasOwn(tags, tag) ? tags[tag] : undefined;
}

/** Whether undecorated properties are written out too, as class-transformer does. */
export function writesUndeclared({ strategy, usesFieldDecorator }: Schema, view: View): boolean {
  if (strategy !== 'none') return strategy === 'exposeAll';
  return !usesFieldDecorator && view.settings.strategy === 'exposeAll';
}

function buildLayout(model: Class, view: View, direction: Direction, parents: Class[]): Layout {
  const schema = schemaOf(model);
  const source = derivationOf(model)?.how === 'partial' && derivationOf(model)!.source;
  // A partial class has no getters, which may be all that its source has.
  const mayBeBare =
    (source && isModel(source)) ||
    isLenient(view) ||
    (direction === 'output' && schema.strategy !== 'none');
  if (schema.fields.length === 0 && !mayBeBare) throw noFieldsError(model);
  if (parents.includes(model)) throw new SchemaError(`${model.name} is flattened into itself`);

  const { propertyNames, unknown = schema.unknown } = view.settings;
  const fields = schema.fields.filter((field) => takesPart(field, schema, view, direction));
  if (direction === 'input') for (const field of fields) assertReadable(field, view);
  const [rest, secondRest] = propertyNames ? [] : fields.filter((field) => field.options.rest);
  if (secondRest ?? (rest && parents.length > 0)) {
    throw new SchemaError(`${model.name}: only one field, of the outermost model, can be rest`);
  }

  const slots = fields
    .filter((field) => field !== rest)
    .map((field): Slot => {
      if (field.options.flatten && !propertyNames) {
        const nested = (field.type as ModelType).model;
        const flattened = buildLayout(nested, view, direction, [...parents, model]);
        return { field, places: [], key: undefined, flattened };
      }
      return slotOf(field, view, direction);
    });

  const keys = new KeyTree();
  const placed = new Set<Field>();
  for (const { field, places } of leafSlots(slots)) {
    if (placed.has(field)) {
      throw new SchemaError(
        `${model.name}: a model is flattened into it twice, so both would use the name "${field.name}"`,
      );
    }
    placed.add(field);
    for (const place of places) keys.add(place, field, model.name);
  }
  const refusesUnknown = unknown === 'error';
  const undeclaredKeys =
    direction === 'input' && !refusesUnknown ? fateOfUndeclared(schema, view) : 'dropped';
  const reserved = new Set(rest || undeclaredKeys !== 'dropped' ? declaredNames(model, []) : []);
  const unread = [...reserved].filter((name) => !keys.find(name, false));
  const secret = (rest ? schema.fields.filter(isWithheld) : []).flatMap((f) => [
    f.name,
    f.property,
  ]);
  const locked = new Set([...unread, ...secret].map((name) => name.toLowerCase()));
  return { schema, slots, keys, rest, reserved, locked, refusesUnknown, undeclaredKeys };
}

function assertReadable(field: Field, view: View): void {
  if (field.whyUnreadable !== undefined) throw new SchemaError(field.whyUnreadable);
  if (field.whyUntyped !== undefined && !isLenient(view)) throw new SchemaError(field.whyUntyped);
  const bare = field.hasFieldDecorator && modelsIn(field.type).find((model) => !isModel(model));
  if (bare) throw noFieldsError(bare);
}

function fateOfUndeclared(schema: Schema, view: View): Layout['undeclaredKeys'] {
  const { strategy = 'exposeAll', validator } = view.settings;
  const isOpen = (schema.strategy === 'none' ? strategy : schema.strategy) === 'exposeAll';
  if (schema.usesFieldDecorator || !isOpen || strategy === 'excludeExtraneous') return 'dropped';
  // A class with no fields would otherwise lose all that was sent for it.
  if (!(validator?.whitelist ?? schema.fields.length > 0)) return 'kept';
  return schema.fields.some(hasOwnCondition) ? 'shown' : 'dropped';
}

/** Whether a key that sets no field could still be taken for one, by a later call with other options. */
export function posesAsField(key: string, { reserved, locked }: Layout): boolean {
  return reserved.has(key) || (locked.size > 0 && locked.has(key.toLowerCase()));
}

/** Where a field that has keys of its own stands, or would stand if it took part. */
export function slotOf(field: Field, view: View, direction: Direction): Slot {
  const places = placesOf(field, view, direction);
  const [first] = places as [Key[]];
  const key = places.length === 1 && first.length === 1 ? String(first[0]) : undefined;
  return { field, places, key, flattened: undefined };
}

/** Every key that stands for a field in any format, whether or not it takes part or was derived away. */
function declaredNames(model: Class, parents: Class[]): string[] {
  if (parents.includes(model)) return [];
  const own = schemaOf(model).fields.flatMap(({ name, path, type, options }) => {
    if (options.rest) return [];
    if (options.flatten) return declaredNames((type as ModelType).model, [...parents, model]);
    const tagged = Object.values(options.tags ?? {}).filter((tagName) => tagName !== '-');
    return [String(path?.[0] ?? name), ...tagged, ...(options.aliases ?? [])];
  });
  return [...own, ...sourcesOf(model).flatMap((source) => declaredNames(source, parents))];
}

/** The slots that have keys of their own, those of flattened models included. */
export function leafSlots(slots: readonly Slot[]): Slot[] {
  return slots.flatMap((slot) => (slot.flattened ? leafSlots(slot.flattened.slots) : slot));
}

/** The layout that declares a field: one of these, or one that is flattened into them. */
export function ownerOf(field: Field, layouts: readonly Layout[]): Layout | undefined {
  for (const layout of layouts) {
    if (layout.slots.some((slot) => slot.field === field)) return layout;
    const flattened = layout.slots.flatMap((slot) => slot.flattened ?? []);
    const owner = ownerOf(field, flattened);
    if (owner) return owner;
  }
  return undefined;
}

/** Under `ValidationPipe`'s whitelist, a property needs a `@field` or a constraint that takes part. */
export function isWhitelisted(
  property: string,
  { model, byProperty }: Schema,
  view: View,
): boolean {
  const { validator } = view.settings;
  if (!validator?.whitelist || byProperty.get(property)?.hasFieldDecorator) return true;
  return validationsOf(model, validator).some(({ propertyName }) => propertyName === property);
}

/** Whether a call may set a field, whatever the format. An instance's values need no more than this. */
export function isSettable(field: Field, view: View): boolean {
  const { options, computed, transformer } = field;
  if (view.settings.isRaw && (transformer.input.excluded || !appliesIn(transformer.expose, view)))
    return false;
  return !computed && isInGroups(field, view) && (!options.readOnly || view.settings.trusted);
}

function isInGroups({ options, ownersGroups }: Field, view: View): boolean {
  return inGroups(options.groups, view) && (ownersGroups?.every((g) => inGroups(g, view)) ?? true);
}

/** Whether input in the view's format sets a field. */
export function isRead(field: Field, model: Class, view: View): boolean {
  return isSettable(field, view) && takesPart(field, schemaOf(model), view, 'input');
}

/** Whether `encode` writes a field. */
export function isShown(field: Field, model: Class, view: View): boolean {
  return takesPart(field, schemaOf(model), view, 'output');
}

/** Whether a class keeps a property from being written, by a field's rules or by `@Exclude` on itself. */
export function hidesProperty(model: Class, property: string, view: View): boolean {
  const { byProperty, strategy } = schemaOf(model);
  const field = byProperty.get(property);
  return field ? !isShown(field, model, view) : strategy === 'excludeAll';
}

function takesPart(field: Field, schema: Schema, view: View, direction: Direction): boolean {
  const { options, transformer, computed, hasFieldDecorator } = field;
  const { tag, orTag, trusted, allFields, strategy } = view.settings;
  if (allFields) return !computed;
  if (view.settings.forStorage) return taggedName(field, tag) !== '-' && !computed;
  if (!isInGroups(field, view)) return false;
  if (direction === 'input' && !isSettable(field, view) && (computed || !field.namesItem))
    return false;
  if (direction === 'output' && options.writeOnly && !trusted) return false;
  const otherName = (orTag === 'env' ? options.variable : undefined) ?? taggedName(field, orTag);
  if (taggedName(field, tag) === '-' && (otherName ?? '-') === '-') return false;
  if (!isWhitelisted(field.property, schema, view)) return false;
  if (!appliesIn(transformer.expose, view)) return false;
  const { exposed, excluded } = transformer[direction];
  const isOptIn = strategy !== undefined && strategy !== 'exposeAll';
  const needsExposing = computed ?? (isOptIn && schema.strategy === 'none');
  return !excluded && (exposed || hasFieldDecorator || !needsExposing);
}

function placesOf(field: Field, view: View, direction: Direction): (readonly Key[])[] {
  if (view.settings.propertyNames) return [[field.property]];
  const tagged = taggedName(field, view.settings.tag);
  const own = tagged === undefined || tagged === '-' ? (field.path ?? [field.name]) : [tagged];
  if (direction === 'output') return [own];
  const aliases = [...(field.options.aliases ?? [])];
  // `@Expose({ name, toPlainOnly })` renames the output; input may still use the property.
  if (field.transformer.expose?.name && !field.transformer.input.exposed) {
    aliases.push(field.property);
  }
  return [own, ...aliases.map((alias) => [alias])];
}
