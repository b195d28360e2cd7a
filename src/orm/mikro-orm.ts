import type { Class } from '../../decorators/type-spec.js';
import { hasOwn, isList, isObject, isPlain, readKey, type Bag } from '../support/objects.js';
import { defineKey } from '../support/properties.js';
import {
  assertEntities,
  EntityType,
  restorerOf,
  type CopyValue,
  type Relation,
} from './entity-type.js';

interface Property {
  name: string;
  kind: '1:1' | 'm:1' | '1:m' | 'm:n' | 'scalar' | 'embedded';
  targetMeta?: Meta;
  mappedBy?: string;
  ref?: boolean;
  mapToPk?: boolean;
  /** Of an embeddable's column: the property that holds the embeddable comes first. */
  embedded?: string[];
  /** An embeddable is stored as JSON, and not in columns of its own. */
  object?: boolean;
  fixedOrder?: boolean;
  autoincrement?: boolean;
  defaultRaw?: string;
  customType?: object;
  persist?: boolean;
  serializedName?: string;
  fieldNames?: string[];
  getter?: boolean;
  primary?: boolean;
}

/** What discovery puts on an entity's prototype as `__meta`. */
interface Meta {
  class: Class;
  primaryKeys: string[];
  embeddable?: boolean;
  /** The names of the classes that share a table, by the value that tells them apart. */
  root: { discriminatorMap?: Record<string, string> };
  discriminatorValue?: string | number;
  properties: Record<string, Property>;
}

/** The state that MikroORM keeps for each entity. */
interface Helper {
  __initialized: boolean;
  __managed?: boolean;
  __touched: boolean;
  __originalEntityData?: object;
  __loadedProperties: Set<string>;
  __data: Bag;
  __em?: { getReference(entityClass: Class, key: unknown): object };
  toReference(): object;
}

interface Entity extends Bag {
  __meta?: Meta;
  __helper: Helper;
  __factory: {
    metadata: { get(className: string): Meta };
    createReference(entityClass: Class, key: unknown, options: object): Entity;
    getComparator(): { prepareEntity(entity: object): object };
  };
}

interface Collection {
  constructor: new (owner: object, items?: unknown[], isInitialized?: boolean) => Collection;
  items: Set<unknown>;
  isInitialized(): boolean;
  getItems(): unknown[];
  add(items: unknown[]): void;
  addWithoutPropagation(item: unknown): void;
  remove(items: unknown[]): void;
}

const KINDS = { '1:1': 'one', 'm:1': 'one', '1:m': 'children', 'm:n': 'links' } as const;

const types = new WeakMap<Meta, EntityType>();

/** The type of a class that MikroORM has discovered. */
export function mikroOrmType(entityClass: Class): EntityType | undefined {
  const prototype = entityClass.prototype as Entity;
  // Its `Reference` has `__meta` too, as a getter that needs an instance.
  const meta = prototype.__factory ? prototype.__meta : undefined;
  if (!meta) return undefined;
  let type = types.get(meta);
  if (!type) types.set(meta, (type = new MikroOrmType(meta)));
  return type;
}

function relationsOf({ properties }: Meta): [string, Relation][] {
  return Object.values(properties).flatMap((property): [string, Relation][] => {
    const { name, kind, targetMeta, ref, mapToPk, mappedBy, fixedOrder = false } = property;
    if (kind === 'scalar' || mapToPk) return [];
    const target = (): EntityType | undefined => targetMeta && mikroOrmType(targetMeta.class);
    if (kind === 'embedded') return property.object ? [] : [[name, { kind, target }]];
    const isWrapped = ref === true || KINDS[kind] !== 'one';
    const foreignKey = KINDS[kind] === 'one' ? foreignKeyOf(property, properties) : undefined;
    const relation = { kind: KINDS[kind], target, foreignKey, inverse: mappedBy, isWrapped };
    return [
      [
        name,
        { ...relation, outranksForeignKey: property.persist !== false, isOrdered: fixedOrder },
      ],
    ];
  });
}

/** The scalar property that shares a relation's column. One of the two has `persist: false`. */
function foreignKeyOf(relation: Property, properties: Meta['properties']): string | undefined {
  const [column, other] = relation.fieldNames ?? [];
  if (column === undefined || other !== undefined) return undefined;
  const isTwin = ({ kind, fieldNames, getter, primary }: Property): boolean =>
    kind === 'scalar' && fieldNames?.[0] === column && !getter && !primary;
  return Object.values(properties).find(isTwin)?.name;
}

const helperOf = (entity: unknown): Helper => (entity as Entity).__helper;

function isCollection(value: unknown): value is Collection {
  return isObject(value) && (value as Bag).addWithoutPropagation !== undefined && !isPlain(value);
}

function isReference(value: unknown): value is { unwrap(): unknown; set(value: unknown): void } {
  return (
    isObject(value) &&
    (value as Bag).loadOrFail !== undefined &&
    'unwrap' in value &&
    !isPlain(value)
  );
}

/** Whether a value is a `Collection` or a `Ref`. */
export function isWrapper(value: unknown): boolean {
  return isCollection(value) || isReference(value);
}

/** What a `Collection` or a `Ref` has loaded. Any other value is returned as it is. */
export function unwrap(value: unknown): unknown {
  if (isCollection(value)) return value.isInitialized() ? value.getItems() : undefined;
  return isReference(value) ? value.unwrap() : value;
}

/** A snapshot must not reach the other side of a relation, where a flush would find and save it. */
const snapshots = new WeakSet<object>();

/** Setting a relation also changes its other side, and whatever a stored entity reaches is saved. */
class MikroOrmType extends EntityType {
  override readonly relatesOnlyEntities = true;

  constructor(private readonly meta: Meta) {
    const parts = meta.primaryKeys.map((name) => meta.properties[name]!);
    const isGenerated = parts.some((part) => part.autoincrement ?? part.defaultRaw);
    const json = Object.values(meta.properties)
      .filter(({ customType }) => customType?.constructor.name === 'JsonType')
      .map(({ name }) => name);
    super(meta.class, meta.primaryKeys, isGenerated, new Map(relationsOf(meta)), new Set(json));
    this.takesGivenKey = !parts.some((part) => part.autoincrement);
    this.mayStandInJson = meta.embeddable === true;
    this.wrapsValues ||= Object.values(meta.properties).some(({ ref }) => ref);
  }

  override isStored(entity: object): boolean {
    return helperOf(entity).__originalEntityData !== undefined || !helperOf(entity).__initialized;
  }

  override subtypes(): EntityType[] {
    const { metadata } = (this.entityClass.prototype as Entity).__factory;
    return Object.values(this.meta.root.discriminatorMap ?? {})
      .map((name) => metadata.get(name).class)
      .filter((child) => child.prototype instanceof this.entityClass)
      .map((child) => mikroOrmType(child)!);
  }

  override discriminator(): string | undefined {
    return this.meta.discriminatorValue?.toString();
  }

  override propertyInJson(key: string): string {
    return Object.values(this.meta.properties).find((p) => p.serializedName === key)?.name ?? key;
  }

  override read(entity: object, property: string): unknown {
    return unwrap(readKey(entity, property));
  }

  override isSelected(entity: object, property: string): boolean {
    const { __initialized: isInitialized, __loadedProperties: loaded } = helperOf(entity);
    if (!isInitialized || loaded.size === 0) return isInitialized;
    const declared = this.meta.properties[property];
    if (!declared || declared.persist === false) return true;
    // An embeddable's columns are listed under names of their own.
    const isPart = (name: string): boolean =>
      this.meta.properties[name]?.embedded?.[0] === property;
    return loaded.has(property) || [...loaded].some(isPart);
  }

  override isLoaded(entity: object, relation: string): boolean {
    if (this.relations.get(relation)?.kind === 'embedded') return true;
    const value = this.read(entity, relation);
    return value === null || isList(value) || (isObject(value) && helperOf(value).__initialized);
  }

  override write(entity: object, property: string, value: unknown): void {
    const held = readKey(entity, property);
    assertEntities(this, property, value, isPlain);
    if (snapshots.has(entity))
      defineKey(entity, property, this.rewrap(entity, property, held, value));
    else if (isCollection(held)) this.setItems(held, property, (value ?? []) as unknown[]);
    else if (isReference(held) && !this.relations.has(property)) held.set(value);
    else (entity as Bag)[property] = this.wrap(property, value);
  }

  override place(entity: object, property: string, value: unknown): void {
    const held = readKey(entity, property);
    const kind = this.relations.get(property)?.kind;
    if (kind === 'links' && isCollection(held) && isList(value)) {
      for (const item of value) held.addWithoutPropagation(item);
    } else if (kind === 'one' && isObject(value) && helperOf(value)?.__managed) {
      defineKey(entity, property, this.wrap(property, value));
    } else this.write(entity, property, value);
  }

  override touch(entity: object, property: string, value: unknown): void {
    if (this.relations.has(property)) this.write(entity, property, value);
    else helperOf(entity).__touched = true;
    if (!hasOwn(entity, property)) this.write(entity, property, value);
  }

  override checkpoint(entity: object): () => void {
    const helper = helperOf(entity);
    const wasTouched = helper.__touched;
    const restorers = [restorerOf(entity as Bag), restorerOf(helper.__data)];
    return () => {
      for (const restore of restorers) restore();
      helper.__touched = wasTouched;
    };
  }

  override reference(key: Bag, holder?: object): object {
    const { entityClass } = this;
    const value = this.key.length === 1 ? key[this.key[0]!] : this.key.map((part) => key[part]);
    const manager = holder && (helperOf(holder) as Helper | undefined)?.__em;
    if (manager) return manager.getReference(entityClass, value);
    const { __factory: factory } = entityClass.prototype as Entity;
    const entity = factory.createReference(entityClass, value, { merge: false });
    // With no earlier state to compare with, a flush would insert it.
    for (const part of this.key) entity.__helper.__loadedProperties.add(part);
    entity.__helper.__originalEntityData = factory.getComparator().prepareEntity(entity);
    return entity;
  }

  override startCopy(entity: object): object {
    const copy = super.startCopy(entity);
    snapshots.add(copy);
    helperOf(copy).__loadedProperties = new Set(helperOf(entity).__loadedProperties);
    helperOf(copy).__initialized = helperOf(entity).__initialized;
    helperOf(copy).__originalEntityData = helperOf(entity).__originalEntityData;
    return copy;
  }

  override fillCopy(entity: object, copy: object, copyValue: CopyValue): void {
    for (const property of Object.keys(entity)) {
      const value = copyValue(this.read(entity, property));
      defineKey(copy, property, this.rewrap(copy, property, (entity as Bag)[property], value));
    }
  }

  /** A value for a snapshot, in a wrapper like the one that was `held`. No constructor of those propagates. */
  private rewrap(owner: object, property: string, held: unknown, value: unknown): unknown {
    if (isCollection(held)) return new held.constructor(owner, value as [], value !== undefined);
    if (this.relations.has(property) || !isReference(held)) return this.wrap(property, value);
    return new (held.constructor as new (value: unknown) => object)(value);
  }

  private wrap(property: string, value: unknown): unknown {
    const isWrapped = this.relations.get(property)?.isWrapped && isObject(value) && !isList(value);
    return isWrapped ? helperOf(value).toReference() : value;
  }

  /** `Collection.set` would remove and add the items that stay, and so mark each of them. */
  private setItems(collection: Collection, property: string, items: unknown[]): void {
    const [held, wanted] = [new Set(collection.items), new Set(items)];
    const removed = [...held].filter((item) => !wanted.has(item));
    const added = items.filter((item) => !held.has(item));
    if (removed.length > 0) collection.remove(removed);
    if (added.length > 0 || this.meta.properties[property]!.fixedOrder) collection.add(added);
    collection.items = wanted;
    Object.assign(collection, [...wanted]);
  }
}
