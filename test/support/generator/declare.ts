import { Exclude, Transform } from 'class-transformer';
import { getMetadataStorage, MaxLength, ValidateBy } from 'class-validator';
import { field as declareField, model as declareModel, omit, pick } from 'fieldtag';
import { counted } from './callbacks.js';
import type { Field, Model } from './description.js';
import { isComputed } from './rules.js';
import { isObject, mapItems, reversed } from './values.js';

const classes = new WeakMap<Model, any>();
const models = new WeakMap<object, Model>();

/** The description of an instance's class, if the generator made that. */
export const modelOf = (value: unknown) =>
  isObject(value) ? models.get(Object.getPrototypeOf(value)) : undefined;

export function classOf(model: Model): any {
  if (!classes.has(model)) {
    classes.set(model, declare(model));
    models.set(classes.get(model).prototype, model);
  }
  return classes.get(model);
}

/** class-validator searches all that was ever declared, which would slow a long run down. */
export function forgetClasses(): void {
  const registry = getMetadataStorage() as any;
  registry.validationMetadatas.clear();
  registry.constraintMetadatas.clear();
}

/** Declares a class at run time, as its decorators would. */
function declare({ name, fields, options, derived }: Model): any {
  const all = [...fields, ...(derived?.dropped ?? [])];
  const inherited = all.flatMap((field): Field[] => {
    if (field.parent !== 'redeclared') return field.parent ? [field] : [];
    return [
      { property: field.property, type: field.type, options: openOptions(field), features: [] },
    ];
  });
  const own = all.filter((field) => field.parent !== 'inherited');
  const Parent = inherited.length > 0 ? classWith(`${name}Parent`, inherited) : undefined;
  const Class = classWith(derived ? `${name}Source` : name, own, Parent);
  const { create, ...heritable } = options;
  if (Object.keys(heritable).length > 0) declareModel(heritable)(Parent ?? Class);
  if (create) declareModel({ ...heritable, create: () => new Class() })(Class);
  if (!derived) return Class;

  const properties = (list: Field[]): any => list.map(({ property }) => property);
  const Derived: any =
    derived.how === 'pick'
      ? pick(Class, properties(fields))
      : omit(Class, properties(derived.dropped));
  return Object.defineProperty(class extends Derived {}, 'name', { value: name });
}

const openOptions = ({ options: { ref } }: Field) => ({ optional: true, ...(ref && { ref }) });

const SETTERS = {
  trims: (text: string) => text.trim(),
  hashes: (text: string) => `#${text}`,
};

function classWith(name: string, fields: Field[], Parent?: any): any {
  function initialize(instance: any) {
    for (const field of fields)
      if (field.initial && !isComputed(field)) instance[field.property] = field.initial();
  }
  const secluded: any = {};
  // Only a class that needs them has #private members, which change how it can be copied.
  const Base: any = fields.some(({ storage }) => storage && storage !== 'accessor')
    ? withPrivateState(Parent, secluded)
    : Parent;
  const Class = Base
    ? class extends Base {
        constructor() {
          super();
          initialize(this);
        }
      }
    : class {
        constructor() {
          initialize(this);
        }
      };
  Object.defineProperty(Class, 'name', { value: name });
  for (const field of fields) {
    if (field.storage)
      Object.defineProperty(Class.prototype, field.property, accessorOf(field, secluded.stateOf));
    for (const decorate of decoratorsOf(field)) decorate(Class.prototype, field.property);
  }
  return Class;
}

function withPrivateState(Parent: any = class {}, access: any) {
  return class extends Parent {
    #state = {};
    static {
      access.stateOf = (instance: any) => instance.#state;
    }
  };
}

function accessorOf(field: Field, privateStateOf: (instance: any) => any): PropertyDescriptor {
  const { storage, setter, property } = field;
  if (isComputed(field)) return { get: counted('getter', field.initial!), configurable: true };
  const stateOf = storage === 'accessor' ? (instance: any) => instance : privateStateOf;
  return {
    configurable: true,
    get: counted('getter', function (this: unknown) {
      const value = stateOf(this)[`_${property}`];
      return storage === 'copying getter' ? mapItems(value, (item) => item) : value;
    }),
    set: counted('setter', function (this: unknown, value: unknown) {
      const isChanged = setter && typeof value === 'string';
      stateOf(this)[`_${property}`] = isChanged ? SETTERS[setter](value) : value;
    }),
  };
}

/** Text that every constraint refuses. */
export const TOO_LONG = 'long'.repeat(10);

function decoratorsOf({ name, type, options, exclude, hasTransform, isConstrained }: Field): any[] {
  const isText = type.text === 'String';
  const transform = counted('transform', ({ value }: any) => (isText ? reversed(value) : value));
  const validate = counted('constraint', (value: unknown) => value !== 13);
  return [
    (declareField as any)(...(name === undefined ? [] : [name]), type.spec(), options),
    exclude && Exclude(exclude),
    hasTransform && Transform(transform),
    isConstrained && ValidateBy({ name: 'isLucky', validator: { validate } }),
    isConstrained && isText && MaxLength(TOO_LONG.length - 1),
  ].filter(Boolean);
}
