import type { Class } from '../../decorators/type-spec.js';
import { isObject, readKey } from '../support/objects.js';
import type { EntityType } from './entity-type.js';
import { mikroOrmType } from './mikro-orm.js';
import { mongooseType } from './mongoose.js';
import { sequelizeType } from './sequelize.js';
import { typeOrmType } from './typeorm.js';

// Only MikroORM's wrappers are met apart from their entity.
export { isWrapper, unwrap } from './mikro-orm.js';
// Only Mongoose has plain objects that stand for a part of an entity.
export { isGroup, isUnselectedInGroup, takesKeyInGroup, touchInGroup } from './mongoose-paths.js';

/** What an ORM knows of a class. Most learn of it only as the application starts, so "no" is not kept. */
export function entityTypeOfClass(entityClass: Class): EntityType | undefined {
  return (
    mikroOrmType(entityClass) ??
    mongooseType(entityClass) ??
    sequelizeType(entityClass) ??
    typeOrmType(entityClass)
  );
}

/** The type of a value that is an ORM's entity. */
export function entityTypeOf(value: unknown): EntityType | undefined {
  if (!isObject(value)) return undefined;
  const { constructor } = value as { constructor: unknown };
  if (constructor === Object || constructor === Array) return undefined;
  const isClass = typeof constructor === 'function' && constructor.prototype !== undefined;
  return isClass ? entityTypeOfClass(constructor as Class) : undefined;
}

/** A property of any object. Of an entity, it gives what a collection or reference holds, and loads nothing. */
export function readProperty(holder: object, property: string): unknown {
  const entity = entityTypeOf(holder);
  return entity ? entity.read(holder, property) : readKey(holder, property);
}
