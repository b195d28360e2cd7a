import { ancestry } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { isObject, isPromise, isSet, readKey, type Bag } from '../support/objects.js';
import { defineKey, hasOwnValue } from '../support/properties.js';
import { EntityType, type CopyValue, type Relation } from './entity-type.js';

interface Member {
  target: unknown;
  propertyName: string;
}

interface Related extends Member {
  type: string | (() => unknown);
}

interface RelationArgs extends Related {
  relationType: 'one-to-one' | 'many-to-one' | 'one-to-many' | 'many-to-many';
  isLazy: boolean;
  inverseSideProperty?: string | ((properties: object) => unknown);
}

/** What TypeORM's decorators have declared. It keeps this in a global. */
interface Storage {
  tables: { target: unknown; name?: string; type: string }[];
  discriminatorValues: { target: unknown; value: string | number }[];
  columns: (Member & {
    options: {
      primary?: boolean;
      name?: string;
      type?: unknown;
      transformer?: unknown;
      nullable?: boolean;
      select?: boolean;
      array?: boolean;
      default?: unknown;
    };
  })[];
  generations: Member[];
  relations: RelationArgs[];
  embeddeds: (Related & { isArray: boolean })[];
  joinColumns: (Member & { name?: string; referencedColumnName?: string })[];
}

const KINDS = {
  'one-to-one': 'one',
  'many-to-one': 'one',
  'one-to-many': 'children',
  'many-to-many': 'links',
} as const;

const JSON_TYPES: unknown[] = ['json', 'jsonb', 'simple-json'];

const types = new WeakMap<Class, EntityType | null>();

function globalStorage(): Storage | undefined {
  return (globalThis as { typeormMetadataArgsStorage?: Storage }).typeormMetadataArgsStorage;
}

/** The type of a class that has TypeORM's decorators. */
export function typeOrmType(entityClass: Class): EntityType | undefined {
  const storage = globalStorage();
  if (!storage) return undefined;
  let type = types.get(entityClass);
  if (type === undefined) types.set(entityClass, (type = describe(entityClass, storage)));
  return type ?? undefined;
}

/** What a class and its ancestors have declared. */
function declaredBy<M extends Member>(entityClass: Class, members: M[]): M[] {
  const lineage: unknown[] = ancestry(entityClass);
  return members.filter(({ target }) => lineage.includes(target));
}

function primaryKeyOf(entityClass: Class, storage: Storage): string[] {
  const primary = declaredBy(entityClass, storage.columns).filter((c) => c.options.primary);
  return [...new Set(primary.map((column) => column.propertyName))];
}

function describe(entityClass: Class, storage: Storage): EntityType | null {
  const own = <M extends Member>(members: M[]): M[] => declaredBy(entityClass, members);
  if (own(storage.columns).length === 0) return null;
  const key = primaryKeyOf(entityClass, storage);
  const relations = own(storage.relations).map((args): [string, Relation] => [
    args.propertyName,
    {
      kind: KINDS[args.relationType],
      target: () => targetOf(args, storage),
      ...joinOf(entityClass, args, storage),
      inverse: inverseOf(args),
      isWrapped: args.isLazy,
      isReplacedUnloaded: true,
    },
  ]);
  for (const args of own(storage.embeddeds).filter(({ isArray }) => !isArray)) {
    relations.push([
      args.propertyName,
      { kind: 'embedded', target: () => targetOf(args, storage) },
    ]);
  }
  const isGenerated = own(storage.generations).some((g) => key.includes(g.propertyName));
  const json = own(storage.columns)
    .filter(({ options }) => JSON_TYPES.includes(options.type) && !options.transformer)
    .map((column) => column.propertyName);
  return new TypeOrmType(entityClass, key, isGenerated, new Map(relations), new Set(json));
}

/** TypeORM calls the function with an object whose properties are their own names. */
function inverseOf({ inverseSideProperty: inverse }: RelationArgs): string | undefined {
  const named =
    typeof inverse === 'function' ? inverse(new Proxy({}, { get: (_, n) => n })) : inverse;
  return typeof named === 'string' ? named : undefined;
}

/** How the holder's row names the related one, if it does so by one column. */
function joinOf(
  entityClass: Class,
  args: RelationArgs,
  storage: Storage,
): Pick<Relation, 'foreignKey' | 'joinsBy'> {
  const { propertyName, relationType } = args;
  const [join, ...more] = declaredBy(entityClass, storage.joinColumns).filter(
    (column) => column.propertyName === propertyName,
  );
  if (more.length > 0 || (relationType !== 'many-to-one' && !join)) return {};
  const joinsBy = join?.referencedColumnName;
  const related = joinsBy === undefined ? undefined : classNamedBy(args, storage);
  if (related && !primaryKeyOf(related, storage).includes(joinsBy!)) return { joinsBy };

  // A naming strategy is not in the storage, so names are compared without case and underscores.
  const loosely = (name: string): string => name.replaceAll('_', '').toLowerCase();
  const name = loosely(join?.name ?? `${propertyName}Id`);
  const column = declaredBy(entityClass, storage.columns).find(
    (c) => c.propertyName !== propertyName && loosely(c.options.name ?? c.propertyName) === name,
  );
  return { foreignKey: column?.propertyName };
}

function classNamedBy({ type }: Related, { tables }: Storage): Class | undefined {
  const named = typeof type === 'function' ? type() : type;
  const isNamed = ({ target, name }: Storage['tables'][number]): boolean =>
    name === named || (target as Class).name === named;
  const target = typeof named === 'string' ? tables.find(isNamed)?.target : named;
  return typeof target === 'function' ? (target as Class) : undefined;
}

function targetOf(args: Related, storage: Storage): EntityType | undefined {
  const related = classNamedBy(args, storage);
  return related && typeOrmType(related);
}

/** The properties of an embedded value that have to be cleared one by one, as a save skips its `null`. */
function filledIn(embedded: object, type: EntityType): string[] {
  const columns = declaredBy(type.entityClass, globalStorage()!.columns)
    .filter(({ options }) => options.nullable ?? options.default === undefined)
    .map((column) => column.propertyName);
  const related = [...type.relations].filter(
    ([, { kind }]) => kind === 'one' || kind === 'embedded',
  );
  return [...columns, ...related.map(([property]) => property)].filter(
    (property) =>
      type.read(embedded, property) !== undefined && !type.isCleared(embedded, property),
  );
}

function emptied(embedded: object, type: EntityType): object {
  const copy = type.startCopy(embedded);
  type.fillCopy(embedded, copy, (value) => value);
  for (const property of filledIn(embedded, type)) type.write(copy, property, null);
  return copy;
}

function childClasses(): Class[] {
  const children = globalStorage()!.tables.filter(({ type }) => type === 'entity-child');
  return children.map(({ target }) => target as Class);
}

/** Entities are ordinary objects, but a lazy relation keeps what it has loaded in `__name__`. */
class TypeOrmType extends EntityType {
  private isLazy(property: string): boolean {
    return this.relations.get(property)?.isWrapped === true;
  }

  override subtypes(): EntityType[] {
    return childClasses()
      .filter((child) => child.prototype instanceof this.entityClass)
      .map((child) => typeOrmType(child)!);
  }

  override discriminator(): string | undefined {
    const { entityClass } = this;
    if (!childClasses().includes(entityClass)) return undefined;
    const given = globalStorage()!.discriminatorValues.find(({ target }) => target === entityClass);
    return String(given?.value ?? entityClass.name);
  }

  /** Only a column that queries leave out by default is known to be missing. */
  override isSelected(entity: object, property: string): boolean {
    if (!this.generatesKey || this.read(entity, property) !== undefined) return true;
    return this.columnAt(property)?.options.select !== false;
  }

  override mayHaveUnloaded(entity: object, property: string): boolean {
    return this.columnAt(property) !== undefined || super.mayHaveUnloaded(entity, property);
  }

  private columnAt(property: string): Storage['columns'][number] | undefined {
    const named = globalStorage()!.columns.filter((column) => column.propertyName === property);
    return declaredBy(this.entityClass, named).at(-1);
  }

  override properties(entity: object): string[] {
    const lazy = [...this.relations.keys()].filter((property) => this.isLazy(property));
    return [...new Set([...Object.keys(entity).filter((key) => !/^__.+__$/.test(key)), ...lazy])];
  }

  override read(entity: object, property: string): unknown {
    if (!this.isLazy(property)) return readKey(entity, property);
    const own = hasOwnValue(entity, property) ? (entity as Bag)[property] : undefined;
    return own === undefined || isPromise(own) ? (entity as Bag)[`__${property}__`] : own;
  }

  /** The embedded value that a property holds, with its type. */
  private embeddedIn(entity: object, property: string): [object, EntityType] | undefined {
    const relation = this.relations.get(property);
    const type = relation?.kind === 'embedded' ? relation.target(entity) : undefined;
    const held = type && this.read(entity, property);
    return isObject(held) ? [held, type!] : undefined;
  }

  override isCleared(entity: object, property: string): boolean {
    const embedded = this.embeddedIn(entity, property);
    return embedded ? filledIn(...embedded).length === 0 : super.isCleared(entity, property);
  }

  override write(entity: object, property: string, value: unknown): void {
    const embedded = value === null ? this.embeddedIn(entity, property) : undefined;
    if (embedded) value = emptied(...embedded);
    const column = isSet(value) ? this.columnAt(property)?.options : undefined;
    // An array column would store a `Set` as empty.
    if (column && !column.transformer && (column.array ?? column.type === 'simple-array'))
      value = [...(value as Set<unknown>)];
    if (!this.isLazy(property)) return super.write(entity, property, value);
    Object.assign(entity, { [`__${property}__`]: value, [`__has_${property}__`]: true });
    delete (entity as Bag)[`__promise_${property}__`];
    if (hasOwnValue(entity, property)) defineKey(entity, property, Promise.resolve(value));
  }

  override fillCopy(entity: object, copy: object, copyValue: CopyValue): void {
    super.fillCopy(entity, copy, copyValue);
    // A load that is under way will fill the original only.
    for (const property of this.relations.keys()) delete (copy as Bag)[`__promise_${property}__`];
  }
}
