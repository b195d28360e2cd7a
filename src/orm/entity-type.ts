import { ancestry, instantiate } from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { hasOwn, isList, readKey, type Bag } from '../support/objects.js';
import { defineKey, hasOwnValue } from '../support/properties.js';

/** A property that holds other entities. */
export interface Relation {
  /** One entity; rows that belong to the holder; rows that it shares; or parts of its own document. */
  readonly kind: 'one' | 'children' | 'links' | 'embedded' | 'embedded list';
  /** The type of the related entities, if it can be found from this holder. */
  readonly target: (holder: object) => EntityType | undefined;
  /** The holder's column with the related key, where it has one beside the relation. */
  readonly foreignKey?: string | undefined;
  /** A save stores the relation alone, and never looks at its {@link foreignKey}. */
  readonly outranksForeignKey?: boolean;
  /** The related entity's property that the holder's row stores, where that is not its key. */
  readonly joinsBy?: string | undefined;
  /** The related entity's property that leads back to the holder, if the ORM says which. */
  readonly inverse?: string | undefined;
  /** The related entity's column with the holder's key, if the ORM says that instead. */
  readonly inverseKey?: string | undefined;
  /** The ORM holds the value in a collection, a reference or a promise. */
  readonly isWrapped?: boolean;
  /** The order of the list is stored. */
  readonly isOrdered?: boolean;
  /** A save compares a new list with the database, so the old one need not be loaded. */
  readonly isReplacedUnloaded?: boolean;
  /** The application saves the related rows one by one, so it must have the old ones to store any change. */
  readonly isSavedByHand?: boolean;
}

/** Copies a value that an entity holds. */
export type CopyValue = (value: unknown) => unknown;

/**
 * All that is known of one ORM's class. The methods here suit an entity that is an ordinary object;
 * each ORM overrides those that its own do not suit. Only `write` and `touch` change an entity.
 */
export class EntityType {
  /** What a column holds once it is cleared. */
  readonly cleared: null | undefined = null;
  /** It makes objects of its own from the own properties of those that it is given. */
  readonly castsValues: boolean = false;
  /** Its instances may stand in a column, where no relation says what class they have. */
  mayStandInJson = false;
  /** A new row may bring a key in place of its default, such as a UUID, and a save of a stored one never inserts. */
  takesGivenKey = false;
  /** A save cannot store any other object in a relation. */
  readonly relatesOnlyEntities: boolean = false;
  /** Reading its properties directly could meet a wrapper, or start a query. */
  wrapsValues: boolean;

  constructor(
    readonly entityClass: Class,
    /** The properties of the primary key. */
    readonly key: readonly string[],
    /** The database makes the key, so an object that has one stands for a row that exists. */
    readonly generatesKey: boolean,
    readonly relations: ReadonlyMap<string, Relation>,
    private readonly jsonColumns: ReadonlySet<string> = new Set(),
  ) {
    this.wrapsValues = [...relations.values()].some(({ isWrapped }) => isWrapped);
  }

  /** Whether the entity has a row. `undefined` if the ORM keeps no record of that. */
  isStored?(entity: object): boolean | undefined;

  /** Whether a stored entity was loaded with this column. Absent if the ORM keeps no record of that. */
  isSelected?(entity: object, property: string): boolean;

  /** Whether the map in a property can have this key. */
  takesKey?(property: string, key: string): boolean;

  /** Whether a setter stores the property in other columns, and the ORM marks those only if they then differ. */
  isVirtual?(entity: object, property: string): boolean;

  /** Whether a column's value is stored by `JSON.stringify`, with no conversion of the user's. */
  storesJson(property: string): boolean {
    return this.jsonColumns.has(property);
  }

  /** The subclasses that share this one's table. */
  subtypes(): EntityType[] {
    return [];
  }

  /** The value that tells this class from the others in its table. */
  discriminator(): string | undefined {
    return undefined;
  }

  /** The properties that hold the entity's data, as opposed to the ORM's own state. */
  properties(entity: object): string[] {
    return Object.keys(entity);
  }

  /** The property that the entity's `toJSON` writes under this key. */
  propertyInJson(key: string): string {
    return key;
  }

  /** The object in which setters store. */
  storeOf(entity: object): Bag {
    return entity as Bag;
  }

  /** What that holds under a property. No getter runs, so nothing loads. */
  storedValue(entity: object, property: string): unknown {
    return Object.getOwnPropertyDescriptor(this.storeOf(entity), property)?.value;
  }

  /** A property, with a list for a collection and the entity for a reference. It loads nothing. */
  read(entity: object, property: string): unknown {
    return readKey(entity, property);
  }

  isLoaded(entity: object, relation: string): boolean {
    const isOwnColumns = this.relations.get(relation)?.kind === 'embedded';
    return isOwnColumns || this.read(entity, relation) !== undefined;
  }

  /** Whether a stored entity's row may have a value for a property that shows none. */
  mayHaveUnloaded(entity: object, property: string): boolean {
    return this.relations.has(property)
      ? !this.isLoaded(entity, property)
      : this.isSelected?.(entity, property) === false;
  }

  /** Whether a property holds what `null` is loaded as. */
  isCleared(entity: object, property: string): boolean {
    return this.read(entity, property) === null;
  }

  /** Sets a property to a value such as {@link read} gives. */
  write(entity: object, property: string, value: unknown): void {
    (entity as Bag)[property] = value;
  }

  /** Sets a property of an entity that may yet be thrown away, so no stored one may notice. */
  place(entity: object, property: string, value: unknown): void {
    this.write(entity, property, value);
  }

  /** Tells the ORM that the value of a property was changed in place. */
  touch(entity: object, property: string, value: unknown): void {
    const isHeld = !this.relations.get(property)?.isWrapped && hasOwnValue(entity, property);
    if (!isHeld) this.write(entity, property, value);
  }

  /** Runs before an entity is changed. What it returns restores the entity, dirty marks included. */
  checkpoint(entity: object): () => void {
    return restorerOf(this.storeOf(entity));
  }

  /** A new entity, with its defaults. */
  create(): object {
    return construct(this.entityClass);
  }

  /** An entity that stands for a stored row, and has nothing but its key. */
  reference(key: Bag, holder?: object): object;
  reference(key: Bag): object {
    return keyOnly(this.entityClass, key);
  }

  /** The start of a snapshot, which {@link fillCopy} completes. */
  startCopy(entity: object): object {
    return Object.create(Object.getPrototypeOf(entity) as object) as object;
  }

  /** Gives a snapshot the entity's data. No setter runs, so the ORM never learns of the copy. */
  fillCopy(entity: object, copy: object, copyValue: CopyValue): void {
    for (const key of Object.keys(entity)) defineKey(copy, key, copyValue((entity as Bag)[key]));
  }
}

/** Throws if a relation to other rows is to hold something that is no entity. */
export function assertEntities(
  { relations, entityClass }: EntityType,
  property: string,
  value: unknown,
  isStray: (item: unknown) => boolean,
): void {
  if ((relations.get(property)?.kind ?? 'embedded') === 'embedded') return;
  if (!(isList(value) ? value : [value]).some(isStray)) return;
  throw new SchemaError(
    `${entityClass.name}.${property} takes entities. Use patch, which makes them of plain data`,
  );
}

/** A new instance, even of a class that cannot be made with no arguments. */
export function construct(model: Class): object {
  try {
    return instantiate(model);
  } catch {
    // Its constructor needs arguments. An ORM makes the entities that it loads without it too.
    return Object.create(model.prototype as object) as object;
  }
}

/** An instance with no value but its key. Only a constructor can give it its `#private` members. */
export function keyOnly(model: Class, key: Bag): object {
  const bare = Object.create(model.prototype as object) as object;
  const hasAccessor = Object.keys(key).some((property) => property in bare) || hasGetter(model);
  const object = (hasAccessor ? construct(model) : bare) as Bag;
  for (const property of Object.keys(object)) delete object[property];
  return Object.assign(object, key);
}

function hasGetter(model: Class): boolean {
  return ancestry(model).some(({ prototype }) =>
    Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ get }) => get),
  );
}

/** Notes an object's own values, and returns a function that puts them back. No setter runs. */
export function restorerOf(store: Bag): () => void {
  const isValue = (key: string): boolean => hasOwnValue(store, key);
  const saved = new Map(Object.keys(store).flatMap((k) => (isValue(k) ? [[k, store[k]]] : [])));
  return () => {
    for (const key of Object.keys(store)) if (!saved.has(key) && isValue(key)) delete store[key];
    for (const [key, value] of saved) {
      if (!hasOwn(store, key) || !Object.is(store[key], value)) defineKey(store, key, value);
    }
  };
}
