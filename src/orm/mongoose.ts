import type { Class } from '../../decorators/type-spec.js';
import { isList, isObject, readKey, type Bag } from '../support/objects.js';
import { EntityType, restorerOf, type Relation } from './entity-type.js';

interface SchemaPath {
  instance: string;
  options: { ref?: unknown };
  /** The class of a subdocument: `Constructor` from Mongoose 9 on, `caster` before. */
  schema?: Schema;
  Constructor?: Class;
  caster?: Class & Partial<SchemaPath>;
  embeddedSchemaType?: SchemaPath;
}

interface Schema {
  paths: Record<string, SchemaPath>;
}

interface Model {
  hydrate(values: Bag, projection: Bag): object;
  db: { models: Record<string, Class | undefined> };
}

interface Document extends Bag {
  $__schema?: Schema;
  $__isNested?: boolean;
  $isNew: boolean;
  _doc: Bag;
  $clone(): object;
  ownerDocument(): Document;
  markModified(path: string): void;
  $createModifiedPathsSnapshot?(): unknown;
  $restoreModifiedPathsSnapshot?(snapshot: unknown): void;
}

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

function relationOf(path: SchemaPath): Relation | undefined {
  const isArray = path.instance === 'Array';
  if (path.schema) {
    const target = (): EntityType | undefined => mongooseType((path.Constructor ?? path.caster)!);
    return { kind: isArray ? 'embedded list' : 'embedded', target, isOrdered: true };
  }
  const ref = path.options.ref ?? (path.embeddedSchemaType ?? path.caster)?.options?.ref;
  if (!ref) return undefined;
  const target = (holder: object): EntityType | undefined => {
    const { db } = (holder as Document).ownerDocument().constructor as unknown as Partial<Model>;
    const isGetter = typeof ref === 'function' && !('hydrate' in ref);
    const named: unknown = isGetter ? ref.call(holder, holder) : ref;
    const model = typeof named === 'string' ? db?.models[named] : (named as Class | undefined);
    return model && mongooseType(model);
  };
  return { kind: isArray ? 'links' : 'one', target, isOrdered: true };
}

/** A document tracks what its own setters, lists and maps are given, but nothing in a Mixed value. */
class MongooseType extends EntityType {
  override readonly cleared = undefined;

  constructor(
    entityClass: Class,
    private readonly schema: Schema,
  ) {
    const relations = Object.entries(schema.paths).flatMap(([name, path]) => {
      const relation = relationOf(path);
      return relation ? [[name, relation] as const] : [];
    });
    super(entityClass, schema.paths._id ? ['_id'] : [], true, new Map(relations));
  }

  override isStored(entity: object): boolean {
    return !(entity as Document).$isNew;
  }

  override properties(entity: object): string[] {
    return Object.keys((entity as Document)._doc);
  }

  override storeOf(entity: object): Bag {
    return (entity as Document)._doc;
  }

  /** A reference that is not populated is its bare key. A list of those is whole all the same. */
  override isLoaded(entity: object, relation: string): boolean {
    const value = this.read(entity, relation);
    const isEmbedded = this.relations.get(relation)?.kind.startsWith('embedded') ?? true;
    if (value === undefined) return (entity as Document & Selection).isSelected(relation);
    return isEmbedded || value === null || isList(value) || (isObject(value) && '$__' in value);
  }

  override write(entity: object, property: string, value: unknown): void {
    const held = readKey(entity, property);
    const isSpliced = this.relations.get(property)?.kind === 'embedded list';
    // Assigning a list would replace the subdocuments that stay by copies.
    if (isSpliced && isList(held) && isList(value)) held.splice(0, held.length, ...value);
    else super.write(entity, property, value);
  }

  override touch(entity: object, property: string, value: unknown): void {
    const { paths } = this.schema;
    const under = Object.keys(paths).filter((path) => `${path}.`.startsWith(`${property}.`));
    if (under.length === 0) return this.write(entity, property, value);
    const isMixed = (path: SchemaPath | undefined): boolean =>
      path !== undefined && (path.instance === 'Mixed' || isMixed(path.embeddedSchemaType));
    for (const path of under.filter((name) => isMixed(paths[name]))) {
      (entity as Document).markModified(path.replace(/\.\$\*.*/, ''));
    }
  }

  override checkpoint(entity: object): () => void {
    const restore = restorerOf(this.storeOf(entity));
    const root = (entity as Document).ownerDocument();
    const marks = root.$createModifiedPathsSnapshot?.();
    return () => {
      restore();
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

  override fillCopy(): void {
    // `$clone` has copied all of it.
  }
}

interface Selection {
  isSelected(path: string): boolean;
}
