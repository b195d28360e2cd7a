import { SchemaError } from '../../../decorators/schema-error.js';
import type { Class } from '../../../decorators/type-spec.js';
import { notesFor, notesOf } from '../../copy/input-notes.js';
import { isBareKey, isStored, keyText, keyValuesOf } from '../../copy/object-key.js';
import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { entityTypeOf, entityTypeOfClass, readProperty } from '../../orm/entities.js';
import { keyOnly } from '../../orm/entity-type.js';
import { classOf } from '../../schema/facts.js';
import { keyPartsOf, type KeyPart } from '../../schema/key.js';
import { KeyTree } from '../../schema/key-tree.js';
import { slotOf } from '../../schema/layout.js';
import type { RefType } from '../../schema/type.js';
import { takesRepeats, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { hasToJson, isBag, isList, isObject, isPromise, type Bag } from '../../support/objects.js';
import { checkModel } from '../../validate/check-model.js';
import { checkPlanOf } from '../../validate/plan.js';
import { Refusal } from '../../values/converter.js';
import { transformedReader } from '../peers/transformed.js';
import { refuse, refuseType, reportMissing, type Reader, type ReaderOf } from './input.js';
import { asBag, locate } from './locate.js';

/** The outside name of a part of a key. */
export function nameOfPart({ field, property }: KeyPart, view: View): string {
  return (field && slotOf(field, view, 'output').key) ?? property;
}

/** Reads the key that names an object, as its values by property. It may stand alone or in an object. */
export function refKeyReader(type: RefType, view: View, readerOf: ReaderOf): Reader {
  const parts = keyPartsOf(type).map((part) => {
    const read = readerOf(part.type, view);
    const transformed = part.field && transformedReader(part.field, view, () => read, readerOf);
    const name = nameOfPart(part, view);
    const own = part.field ? slotOf(part.field, view, 'input').places : [];
    const places = own.some((place) => place.length === 1 && place[0] === name)
      ? own
      : [[name], ...own];
    return { ...part, name, places, read, transformed };
  });
  const keys = new KeyTree();
  for (const { field, places } of parts) {
    if (field) for (const place of places) keys.add(place, field, type.model.name);
  }
  const key = parts.map(({ property }) => property);
  const checks = checkPlanOf(type.model, view);

  return (input, context, depth) => {
    const isInstance = classOf(input) !== undefined && isBag(input);
    const bag = isInstance && isBareKey(input) ? undefined : asBag(input);
    const isAlone = parts.length === 1 && input !== null && (!isList(input) || takesRepeats(view));
    if (!bag && !isAlone) return refuseType(type, input, context);
    if (isInstance && bag && keyValuesOf(bag, key)) return keyValuesOf(bag, key);

    const start = context.count;
    const values: Bag = {};
    for (const { property, name, places, type: partType, read, transformed } of parts) {
      const mark = context.count;
      const found =
        bag && !isInstance ? locate({ places }, bag, { keys }, view, context) : undefined;
      let raw = found ? found.value : bag ? readProperty(bag, property) : input;
      if (partType.kind !== 'custom' && isObject(raw) && hasToJson(raw)) raw = raw.toJSON();
      if (raw instanceof Refusal) refuse(raw, null, context);
      else if (raw !== undefined && raw !== null) {
        values[property] = transformed
          ? transformed(raw, bag ?? {}, context, depth)
          : read(raw, context, depth);
      }
      if (values[property] === undefined && context.count === mark) {
        if (!bag || raw === '') return undefined;
        reportMissing(partType, context);
      }
      if (bag) context.nestPath(mark, found?.value === undefined ? [name] : found.keys);
    }
    if (bag && !isInstance && view.settings.unknown === 'error') {
      for (const name of Object.keys(bag)) {
        const isKnown = keys.find(name, view.settings.ignoreCase);
        if (isKnown ?? parts.some((part) => part.name === name)) continue;
        context.reportAt(name, say.unknownKey());
      }
    }
    if (context.count !== start) return input;
    checkModel(checks, values, start, context, (field) => {
      const part = parts.find(({ property }) => property === field.property);
      return part && (bag ? [part.name] : []);
    });
    // A key that breaks a constraint names nothing.
    context.uphold(start);
    return values;
  };
}

/**
 * Whether a value is a loaded object of this class, which is then taken as it is. Where the ORM
 * cannot tell, one inside a DTO may be a request's own values in disguise, as `plainToInstance` makes.
 */
export function isLoaded(model: Class, value: unknown, isGivenDirectly: boolean): boolean {
  if (!(value instanceof model) && classOf(value) !== model) return false;
  const object = value as object;
  const isKnown = entityTypeOf(object)?.isStored?.(object);
  return isKnown ?? notesOf(object)?.isResolved ?? (isGivenDirectly && isStored(object));
}

/** Reads a `ref` field: the object that `resolve` finds, or one with only the key. */
export function refReader(type: RefType, view: View, readerOf: ReaderOf, isHeld: boolean): Reader {
  const readKey = refKeyReader(type, view, readerOf);
  const entity = lazy(() => entityTypeOfClass(type.model));
  return (input, context, depth) => {
    if (isLoaded(type.model, input, !isHeld)) return asResolved(input as object);
    const mark = context.count;
    const key = readKey(input, context, depth) as Bag | undefined;
    if (key === undefined || context.failedSince(mark)) return key;
    if (context.resolve) return resolveKey(type.model, key, context) ?? input;
    return entity()?.reference(key) ?? keyOnly(type.model, key);
  };
}

/** Asks the call's `resolve` for an object, once for each key. `undefined` after an issue. */
export function resolveKey(model: Class, key: Bag, context: Context): object | undefined {
  const known = context.memoOf<unknown, unknown>(model);
  const text = keyText(key);
  if (!known.has(text)) {
    const values = Object.values(key);
    const resolve = context.resolve as (model: Class, key: unknown) => unknown;
    known.set(text, resolve(model, values.length === 1 ? values[0] : key));
  }
  const found = known.get(text);
  if (isThenable(found)) {
    // Nothing will await it, and a rejection must not then end the process.
    if (isPromise(found)) found.catch(() => undefined);
    throw new SchemaError('resolve returned a promise. Pass { async: true } and await the result');
  }
  if (isObject(found)) return asResolved(found);
  context.report(say.unresolvedRef);
  return undefined;
}

function asResolved(object: object): object {
  notesFor(object).isResolved = true;
  return object;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as { then?: unknown }).then === 'function';
}
