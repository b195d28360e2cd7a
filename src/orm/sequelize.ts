import type { Class } from '../../decorators/type-spec.js';
import { hasSetterFor, isList, isObject, isPlain, type Bag } from '../support/objects.js';
import { defineKey } from '../support/properties.js';
import { EntityType, restorerOf, type CopyValue, type Relation } from './entity-type.js';

interface Association {
  associationType: 'BelongsTo' | 'HasOne' | 'HasMany' | 'BelongsToMany';
  target: Class;
  foreignKey: string;
  sourceKeyAttribute?: string;
  targetKey?: string;
  scope?: Bag;
}

interface Attribute {
  type: { key?: string };
  autoIncrement?: boolean;
  defaultValue?: unknown;
  set?: unknown;
}

/** The statics of a model that has been initialised. */
interface Model {
  rawAttributes: Record<string, Attribute>;
  primaryKeyAttributes: string[];
  associations: Record<string, Association>;
  build(values: Bag, options: object): object;
}

interface Instance extends Bag {
  dataValues: Bag;
  _previousDataValues: Bag;
  _changed: Set<string>;
  _customSetters: Bag;
  _options: { attributes?: unknown[] };
  isNewRecord: boolean;
  changed(attribute: string, isDirty: boolean): void;
}

const KINDS = {
  BelongsTo: 'one',
  HasOne: 'one',
  HasMany: 'children',
  BelongsToMany: 'links',
} as const;

const types = new WeakMap<object, SequelizeType>();

/** The type of a Sequelize model. */
export function sequelizeType(entityClass: Class): EntityType | undefined {
  const model = entityClass as Class & Partial<Model>;
  if (!model.rawAttributes || !model.associations) return undefined;
  let type = types.get(model.rawAttributes);
  // Associations are declared after the model, at any time.
  if (type?.relations.size !== Object.keys(model.associations).length) {
    types.set(model.rawAttributes, (type = new SequelizeType(model as Class & Model)));
  }
  return type;
}

function relationOf({ associationType, target, foreignKey, targetKey }: Association): Relation {
  const isByKey = (target as Class & Model).primaryKeyAttributes.includes(targetKey!);
  return {
    kind: KINDS[associationType],
    target: () => sequelizeType(target),
    foreignKey: associationType === 'BelongsTo' && isByKey ? foreignKey : undefined,
    joinsBy: isByKey ? undefined : targetKey,
    inverseKey: associationType === 'HasMany' ? foreignKey : undefined,
    isSavedByHand: associationType.startsWith('Has'),
  };
}

/** Attributes live in `dataValues`, and a save writes only those that are marked as changed. */
class SequelizeType extends EntityType {
  override readonly relatesOnlyEntities = true;

  constructor(private readonly model: Class & Model) {
    const { primaryKeyAttributes: key, rawAttributes, associations } = model;
    const isGenerated = key.some(
      (n) => rawAttributes[n]!.autoIncrement ?? rawAttributes[n]!.defaultValue,
    );
    const relations = Object.entries(associations).map(([n, a]) => [n, relationOf(a)] as const);
    const json = Object.entries(rawAttributes)
      .filter(([, { type, set }]) => type.key?.startsWith('JSON') && !set)
      .map(([name]) => name);
    super(model, key, isGenerated, new Map(relations), new Set(json));
    this.takesGivenKey = !key.some((name) => rawAttributes[name]!.autoIncrement);
  }

  override isStored(entity: object): boolean {
    return !(entity as Instance).isNewRecord;
  }

  override isSelected(entity: object, property: string): boolean {
    const { attributes } = (entity as Instance)._options;
    const type = this.model.rawAttributes[property]?.type;
    return !attributes || attributes.includes(property) || !type || type.key === 'VIRTUAL';
  }

  override isVirtual(entity: object, property: string): boolean {
    const attribute = this.model.rawAttributes[property];
    return attribute
      ? attribute.type.key === 'VIRTUAL' && property in (entity as Instance)._customSetters
      : hasSetterFor(entity, property);
  }

  override properties(entity: object): string[] {
    return Object.keys((entity as Instance).dataValues);
  }

  override storeOf(entity: object): Bag {
    return (entity as Instance).dataValues;
  }

  override read(entity: object, property: string): unknown {
    const value = super.read(entity, property);
    return value === undefined && Object.hasOwn(this.storeOf(entity), property)
      ? this.storeOf(entity)[property]
      : value;
  }

  override write(entity: object, property: string, value: unknown): void {
    const instance = entity as Instance;
    // A key that has a value, even its default, takes no other.
    if (instance.isNewRecord && this.key.includes(property)) instance.dataValues[property] = null;
    instance[property] = value;
    if (!this.relations.has(property)) return;
    instance.dataValues[property] = value;
    const association = this.model.associations[property]!;
    const { associationType: type, foreignKey, sourceKeyAttribute = this.key[0]! } = association;
    if (type === 'BelongsTo') {
      instance[foreignKey] = (value as Bag | null | undefined)?.[association.targetKey!] ?? null;
    } else if (type !== 'BelongsToMany' && instance[sourceKeyAttribute] !== null) {
      for (const child of isList(value) ? value : [value]) {
        if (!isObject(child)) continue;
        const isAttached = (child as Bag)[foreignKey] !== instance[sourceKeyAttribute];
        (child as Bag)[foreignKey] = instance[sourceKeyAttribute];
        // A child that lacks the association's scope would be missing from the next load.
        for (const [name, wanted] of Object.entries(association.scope ?? {})) {
          const isSent = (child as Partial<Instance>)._changed?.has(name);
          if (isAttached && !isSent && !isObject(wanted)) (child as Bag)[name] = wanted;
        }
      }
    }
  }

  override touch(entity: object, property: string, value: unknown): void {
    const instance = entity as Instance;
    const isAttribute = Object.hasOwn(this.model.rawAttributes, property);
    if (!isAttribute || value !== instance.dataValues[property])
      this.write(entity, property, value);
    if (isAttribute) instance.changed(property, true);
  }

  override checkpoint(entity: object): () => void {
    const instance = entity as Instance;
    const { dataValues, _previousDataValues: previous } = instance;
    const changed = new Set(instance._changed);
    const restorers = [instance, dataValues, previous].map(restorerOf);
    // `previous()` holds the very same JSON, and would show a change in place as the old value.
    for (const [name, value] of Object.entries(previous)) {
      const isJson = (isPlain(value) || isList(value)) && !this.relations.has(name);
      if (isJson && value === dataValues[name]) previous[name] = structuredClone(value);
    }
    return () => {
      for (const restore of restorers) restore();
      instance._changed = changed;
    };
  }

  override reference(key: Bag): object {
    return this.model.build(key, { isNewRecord: false, raw: true });
  }

  override fillCopy(entity: object, copy: object, copyValue: CopyValue): void {
    for (const [key, value] of Object.entries(entity)) {
      defineKey(copy, key, key === '_options' ? { ...value } : copyValue(value));
    }
  }
}
