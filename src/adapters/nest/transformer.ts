import { TransformationType, type TypeMetadata } from 'class-transformer';
import { defaultOptions } from 'class-transformer/cjs/constants/default-options.constant.js';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { TransformOperationExecutor } from 'class-transformer/cjs/TransformOperationExecutor.js';
import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import { dataProperties } from '../../copy/data-properties.js';
import { readProperty, unwrap } from '../../orm/entities.js';
import { classOf, modelOf } from '../../schema/facts.js';
import { guardedAs } from '../../schema/guards/guarded.js';
import { schemaOf } from '../../schema/schema.js';
import { transformerRegistry } from '../../schema/transformer-registry.js';
import type { Type } from '../../schema/type.js';
import { lazy } from '../../support/lazy.js';
import { isBag, isList, isReserved, writeKey, type Bag } from '../../support/objects.js';
import { converterOfClass } from '../../values/scalars.js';
import {
  encodeResponse,
  hidesFromResponse,
  visibleRow,
  type ResponseOptions,
} from './encode-response.js';
import { isFieldClass } from './involvement.js';

// An instance of a `@field` class can turn up anywhere in a response: from a getter, a `@Transform`
// or a promise too. So class-transformer itself does the walk, and hands over each one it meets.

/** What Nest's serializer makes of a value, except that `@field` classes are encoded. */
export function serializeAsNest(
  value: unknown,
  options: ResponseOptions,
  { seesIntoMaps = false } = {},
): unknown {
  const source = options.type ? asInstance(value, options.type, options) : value;
  return new Writer(options, seesIntoMaps).run(source);
}

/** A row as an instance, so that the getters and defaults of `@SerializeOptions({ type })` apply. */
export function asInstance(row: unknown, model: Class, options: ResponseOptions): unknown {
  // Nest reads the row by the class's input rules first, and existing classes count on that.
  return isOf(row, model) ? row : new RowReader(options).run(row, model);
}

/** A Typegoose document has its class's fields without being an instance of it. */
function isOf(value: unknown, model: Class): boolean {
  return value instanceof model || classOf(value) === model;
}

/** A bundler may have given the application another build, whose decorators this one must read. */
const joinRegistries = lazy(() => Object.assign(defaultMetadataStorage, transformerRegistry()));

type Step = Parameters<TransformOperationExecutor['transform']>;

/** class-transformer's own walk, which stops at a `@field` class. */
abstract class Walk extends TransformOperationExecutor {
  constructor(
    direction: TransformationType,
    protected readonly given: ResponseOptions,
    private readonly seesIntoMaps = false,
  ) {
    super(direction, { ...defaultOptions, ...given });
    joinRegistries();
  }

  run(value: unknown, model?: Class): unknown {
    return this.transform(...([undefined, value, model] as unknown as Step));
  }

  override transform(
    source: unknown,
    value: unknown,
    type: Step[2],
    listType: Step[3],
    isMap: boolean,
    level?: number,
  ): unknown {
    const held = unwrap(value);
    if (held !== value && [held].flat().some((item) => isFieldClass(classOf(item)))) value = held;
    if (!isMap && isFieldClass(type) && isBag(value)) return this.meet(value, type);
    const own = classOf(value);
    if (isFieldClass(own)) {
      if (type === undefined || type === Object || type === Map)
        return this.meet(value as Bag, own);
      if (!converterOfClass(type as Class)) value = visibleRow(value as Bag, this.given);
    }
    // class-transformer takes `Map` for the class of a map's values, and so misses their rules.
    if (this.seesIntoMaps && type === Map && own && isBag(value)) type = own;
    return super.transform(source, value, type, listType, isMap, level);
  }

  /** Deals with an instance of a `@field` class, or with a row that stands for one. */
  protected abstract meet(value: Bag, model: Class): unknown;
}

class Writer extends Walk {
  constructor(options: ResponseOptions, seesIntoMaps: boolean) {
    super(TransformationType.CLASS_TO_PLAIN, options, seesIntoMaps);
  }

  protected meet(value: Bag, model: Class): unknown {
    const plain = encodeResponse(asInstance(value, model, this.given) as Bag, this.given) as Bag;
    // class-transformer has put the tag on the instance, which may have no field for it.
    for (const [key, tag] of tagsOf(model)) if (value[key] === tag) plain[key] ??= tag;
    return plain;
  }
}

class RowReader extends Walk {
  constructor(options: ResponseOptions) {
    super(TransformationType.PLAIN_TO_CLASS, options);
  }

  protected meet(row: Bag, model: Class): unknown {
    if (isOf(row, model)) return row;
    const { byProperty } = schemaOf(model);
    const own = modelOf(row);
    const isHidden = (key: string): boolean =>
      own !== undefined && hidesFromResponse(own, key, this.given);
    const instance = instantiate(model);
    for (const key of dataProperties(row)) {
      const value = readProperty(row, key);
      if (isHidden(key) || isReserved(instance, key)) continue;
      writeKey(instance, key, this.convert(value, byProperty.get(key)?.type));
    }
    // Only the row's own class knows what is hidden in the plain data that it holds.
    const guarded = guardedAs(model, own);
    return guarded === model
      ? instance
      : Object.setPrototypeOf(instance, guarded.prototype as object);
  }

  private convert(value: unknown, type: Type | undefined): unknown {
    if (type?.kind === 'list' && isList(value)) return value.map((v) => this.convert(v, type.item));
    if (type?.kind !== 'model' || !isBag(value)) return value;
    // class-transformer's copy would not ask what the value's own class hides.
    const isCopied = modelOf(value) && !isFieldClass(type.model) && !isOf(value, type.model);
    return asInstance(isCopied ? visibleRow(value, this.given) : value, type.model, this.given);
  }
}

const tags = new WeakMap<Class, [string, string][]>();

/** The key and the tag of each `@Type` discriminator that has this class as a variant. */
function tagsOf(model: Class): [string, string][] {
  let found = tags.get(model);
  if (found) return found;
  const rules = [...transformerRegistry()._typeMetadatas.values()].flatMap((own) => [
    ...own.values(),
  ]);
  found = (rules as TypeMetadata[]).flatMap(({ options }) => {
    const { property, subTypes = [] } = options?.discriminator ?? {};
    return subTypes
      .filter(({ value }) => value === model)
      .map(({ name }): [string, string] => [property!, name]);
  });
  tags.set(model, found);
  return found;
}
