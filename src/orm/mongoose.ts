import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { isList, isObject, type Bag } from '../support/objects.js';
import { EntityType, type CopyValue, type Relation } from './entity-type.js';
import { groups, isLeftOut, pathsWithin, restorersOf, takesKey } from './mongoose-paths.js';
import type {
  Document,
  Model,
  Schema,
  SchemaPath,
  TrackedList,
  Virtual,
} from './mongoose-shapes.js';

const types = new WeakMap<Class, EntityType>();

/** The type of a Mongoose model, or of its subdocuments. */
export function mongooseType(entityClass: Class): EntityType | undefined {
  const schema = (entityClass.prototype as Document).$__schema;
  if (!schema) return undefined;
  let type = types.get(entityClass);
  if (!type) types.set(entityClass, (type = new MongooseType(entityClass, schema)));
  return type;
}

/** Whether Typegoose describes documents by this class, which is not itself theirs. */
export function isTypegooseClass(model: Class): boolean {
  return Reflect.hasMetadata('typegoose:properties', model.prototype as object);
}

const isDocument = (value: unknown): boolean => isObject(value) && '$__' in value;

const isEdited = (item: unknown): boolean =>
  isDocument(item) && !(item as Document).$isNew && (item as Document).isModified();

function relationOf(path: SchemaPath): Relation | undefined {
  const isArray = path.instance === 'Array';
  if (path.schema) {
    const target = (): EntityType | undefined => mongooseType((path.Constructor ?? path.caster)!);
    return { kind: isArray ? 'embedded list' : 'embedded', target, isOrdered: true };
  }
  const ref = path.options.ref ?? (path.embeddedSchemaType ?? path.caster)?.options?.ref;
  if (!ref) return undefined;
  return { kind: isArray ? 'links' : 'one', target: targetOf(ref), isOrdered: true };
}

function virtualRelationOf({ ref, justOne, count, foreignField }: Virtual = {}):
  Relation | undefined {
  if (!ref || justOne || count) return undefined;
  const inverse = typeof foreignField === 'string' ? foreignField : undefined;
  return { kind: 'children', target: targetOf(ref), inverse };
}

/** A `ref` is a model, its name, or a function that gives either. */
function targetOf(ref: unknown): Relation['target'] {
  return (holder) => {
    const { db } = (holder as Document).ownerDocument().constructor as unknown as Partial<Model>;
    const isGetter = typeof ref === 'function' && !('hydrate' in ref);
    const named: unknown = isGetter ? ref.call(holder, holder) : ref;
    const model = typeof named === 'string' ? db?.models[named] : (named as Class | undefined);
    return model && mongooseType(model);
  };
}

function relationsOf({ paths, virtuals }: Schema): Map<string, Relation> {
  const relations = new Map<string, Relation>();
  const add = (name: string, relation?: Relation): unknown =>
    relation && relations.set(name, relation);
  for (const [name, path] of Object.entries(paths)) add(name, relationOf(path));
  for (const [name, { options }] of Object.entries(virtuals)) add(name, virtualRelationOf(options));
  return relations;
}

/** A document tracks what its own setters, lists and maps are given, but nothing in a Mixed value. */
class MongooseType extends EntityType {
  override readonly cleared = undefined;
  override readonly castsValues = true;

  constructor(
    entityClass: Class,
    private readonly schema: Schema,
  ) {
    super(entityClass, schema.paths._id ? ['_id'] : [], true, relationsOf(schema));
  }

  override isStored(entity: object): boolean {
    return !(entity as Document).$isNew;
  }

  override subtypes(): EntityType[] {
    const { discriminators = {} } = this.entityClass as { discriminators?: Record<string, Class> };
    return Object.values(discriminators).map((child) => mongooseType(child)!);
  }

  override discriminator(): string | undefined {
    return this.schema.discriminatorMapping?.value?.toString();
  }

  override takesKey(property: string, key: string): boolean {
    return takesKey(this.schema, property, key);
  }

  override isSelected(entity: object, property: string): boolean {
    return !isLeftOut(entity as Document, property);
  }

  override isVirtual(_: object, property: string): boolean {
    const { virtuals, aliases } = this.schema;
    return !!virtuals[property]?.setters?.length && !(property in aliases);
  }

  override properties(entity: object): string[] {
    return Object.keys((entity as Document)._doc);
  }

  override storeOf(entity: object): Bag {
    return (entity as Document)._doc;
  }

  /** A group of paths is given as a plain object, whose changes {@link touch} passes on. */
  override read(entity: object, path: string): unknown {
    const value = path.includes('.') ? (entity as Document).get(path) : super.read(entity, path);
    if (this.schema.nested[path] !== true || !isObject(value)) return value;
    const entries = Object.keys(value).map((key) => [key, this.read(entity, `${path}.${key}`)]);
    const held = Object.fromEntries(entries.filter(([, item]) => item !== undefined)) as Bag;
    const group = { ...held };
    groups.set(group, { document: entity as Document, path, held, touched: new Set() });
    return group;
  }

  /** A reference that is not populated is its bare key. A list of those is whole all the same. */
  override isLoaded(entity: object, relation: string): boolean {
    const value = this.read(entity, relation);
    const isEmbedded = this.relations.get(relation)?.kind.startsWith('embedded') ?? true;
    if (relation in this.schema.virtuals) return value !== undefined;
    if (value === undefined) return (entity as Document).isSelected(relation);
    return isEmbedded || value === null || isList(value) || isDocument(value);
  }

  override write(entity: object, property: string, value: unknown): void {
    // A document shows its `_id` as `id`, but takes nothing there.
    if (property === 'id' && (entity as Document).$isNew && this.isKey(value)) property = '_id';
    const held = this.read(entity, property);
    const kind = this.relations.get(property)?.kind;
    if (kind === 'children' && isList(value)) this.adopt(entity, property, value);
    // Assigning a list would replace the subdocuments that stay by copies.
    if (kind !== 'embedded list' || !isList(held) || !isList(value)) {
      if (property.includes('.')) (entity as Document).set(property, value);
      else super.write(entity, property, value);
      return;
    }
    attach(value, entity as Document);
    const isAppended = held.length < value.length && held.every((item, i) => item === value[i]);
    if (!isAppended || held.some(isEdited)) this.assertWhole(entity, property, value);
    if (isAppended) held.push(...value.slice(held.length));
    else held.splice(0, held.length, ...value);
  }

  /** Whether a value for `id` can be the `_id`, as a client's temporary one cannot. */
  private isKey(value: unknown): boolean {
    const { paths, virtuals } = this.schema;
    if (!value || !paths._id || 'id' in paths || virtuals.id?.setters?.length) return false;
    try {
      return paths._id.cast(value) !== undefined;
    } catch {
      return false;
    }
  }

  /** Mongoose writes a list whole unless it is only appended to, or only edited. */
  private assertWhole(entity: object, list: string, items: unknown[]): void {
    if (!items.some((item) => isDocument(item) && !(item as Document).$isNew)) return;
    const paths = pathsWithin(this.schema.paths[list]!.schema!).map((path) => `${list}.${path}`);
    const missing = paths.find((path) => !(entity as Document).isSelected(path));
    if (missing !== undefined) throw wouldErase(missing);
  }

  override touch(entity: object, property: string, value: unknown): void {
    const document = entity as Document;
    const { paths, nested, aliases } = this.schema;
    if (nested[property] === true) return this.writeGroup(entity, property, value as Bag);
    if (this.relations.get(property)?.kind === 'embedded list' && isList(value)) {
      const isRewritten = '$set' in ((value as TrackedList).$atomics?.() ?? {});
      const isBoth = value.some(isEdited) && value.some((item) => (item as Document).$isNew);
      if (isRewritten || isBoth) this.assertWhole(entity, property, value);
      attach(value, document);
    }
    const path = aliases[property] ?? property;
    // A getter or a virtual gives a value of its own, which only the setter can store.
    const isCopy =
      !this.relations.has(path) && value !== document.get(path, null, { getters: false });
    if (isCopy || !(path in paths)) this.write(entity, property, value);
    // A map forgets that it was given a list, once that list is appended to.
    const item = paths[`${path}.$*`];
    const isFree =
      path in paths
        ? isMixed(paths[path]) || isMixed(item) || item?.instance === 'Array'
        : path in document._doc;
    if (!isFree) return;
    const part = Object.keys(document.$__.selected ?? {}).find((key) => key.startsWith(`${path}.`));
    if (part !== undefined) throw wouldErase(`A part of ${path}`);
    // A list that was appended to would send only that, and not what changed inside its items.
    if (isList(value) && !isCopy) value.splice(0, 0);
    document.markModified(path);
  }

  override checkpoint(entity: object): () => void {
    const restorers = restorersOf(entity as Document);
    const root = (entity as Document).ownerDocument();
    const marks = root.$createModifiedPathsSnapshot?.();
    return () => {
      for (const restore of restorers) restore();
      root.$restoreModifiedPathsSnapshot?.(marks);
    };
  }

  override create(): object {
    return new (this.entityClass as new () => object)();
  }

  /** Without the projection, the schema's defaults would count as changes. */
  override reference(key: Bag): object {
    const values = { _id: key._id ?? key.id };
    const model = this.entityClass as Class & Partial<Model>;
    return model.hydrate?.(values, { _id: 1 }) ?? Object.assign(this.create(), values);
  }

  override startCopy(entity: object): object {
    return (entity as Document).$clone();
  }

  /** `$clone` has copied all of it, but for populated virtuals and the documents of a populated list. */
  override fillCopy(entity: object, copy: object, copyValue: CopyValue): void {
    for (const [property, { kind }] of this.relations) {
      const [held, copied] = [this.storeOf(entity)[property], this.storeOf(copy)[property]];
      const children = kind === 'children' ? this.read(entity, property) : undefined;
      if (children) ((copy as Document).$$populatedVirtuals ??= {})[property] = copyValue(children);
      if (kind !== 'links' || !isList(held)) continue;
      const items = (copied as TrackedList).__array ?? (copied as unknown[]);
      held.forEach((item, i) => (items[i] = isDocument(item) ? copyValue(item) : items[i]));
    }
  }

  /** Points the new documents of a virtual to their holder. */
  private adopt(entity: object, virtual: string, children: unknown[]): void {
    const { localField, foreignField } = this.schema.virtuals[virtual]!.options!;
    if (typeof localField !== 'string' || typeof foreignField !== 'string') return;
    const key = (entity as Document).get(localField);
    for (const child of children as Document[]) {
      if (child.$isNew && !isList(key)) child.set(foreignField, key);
    }
  }

  /** Sets only the paths that differ, so that the update names no others. */
  private writeGroup(entity: object, group: string, values: Bag): void {
    const document = entity as Document;
    const held = groups.get(values)?.held ?? (this.read(entity, group) as Bag | undefined) ?? {};
    for (const key of Object.keys({ ...held, ...values })) {
      const [path, value] = [`${group}.${key}`, values[key]];
      if (this.schema.nested[path] && isObject(value)) this.writeGroup(entity, path, value as Bag);
      else if (!Object.is(held[key], value)) this.write(entity, path, value);
      else if (value === undefined) document.markModified(path);
      else if (groups.get(values)?.touched.has(key)) this.touch(entity, path, value);
    }
  }
}

/** A list does not tell a subdocument that was made apart from it whose it is, so that could not be edited after a save. */
function attach(items: unknown[], parent: Document): void {
  for (const item of items.filter(isDocument) as Document[]) {
    if (item.$__parent) continue;
    item.$__parent = parent;
    for (const { $__: state } of [item, ...item.$getAllSubdocs()])
      state.ownerDocument = state.fullPath = undefined;
  }
}

function isMixed(path: SchemaPath | undefined): boolean {
  return path !== undefined && (path.instance === 'Mixed' || isMixed(path.embeddedSchemaType));
}

function wouldErase(what: string): SchemaError {
  return new SchemaError(
    `${what} is not loaded, and a save would erase it. Select it with the document`,
  );
}
