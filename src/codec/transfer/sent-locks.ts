import type { Class } from '../../../decorators/type-spec.js';
import { equal } from '../../copy/equal.js';
import { noteUnsentDefault } from '../../copy/input-notes.js';
import type { Context } from '../../errors/context.js';
import { readProperty } from '../../orm/entities.js';
import { isWithheld, type Field } from '../../schema/field.js';
import { isRead } from '../../schema/layout.js';
import { initialValue, schemaOf } from '../../schema/schema.js';
import type { View } from '../../schema/view.js';
import { entriesOf, isBag, isList, isMap, type Bag } from '../../support/objects.js';
import { peek } from '../../support/properties.js';

// An instance in input is the application's own, and keeps its locked fields. But a `@Transform`
// may have made it straight from what was sent, as `plainToInstance` does.

interface Sent {
  readonly raw: unknown;
  keys?: ReadonlySet<unknown>;
}

const sentIn = (context: Context): Map<Context, Sent | undefined> => context.memoOf(sentIn);

/** Runs `read` on what a `@Transform` made of `raw`. */
export function readingResultOf(raw: unknown, context: Context, read: () => unknown): unknown {
  const table = sentIn(context);
  const outer = table.get(context);
  table.set(context, { raw });
  const value = read();
  table.set(context, outer);
  return value;
}

/** The fields of an instance that input may not set, though a `@Transform` has let it. */
export function sentLocksOf(instance: object, model: Class, view: View, context: Context): Field[] {
  const isSent = sentTestIn(context);
  if (!isSent) return [];
  const { fields } = schemaOf(model);
  const locks = fields.filter((f) => !f.computed && !isRead(f, model, view) && isSent(f));
  const isFromElsewhere = (field: Field): boolean =>
    !field.computed &&
    !field.hasDefault &&
    field.transformer.input.transforms.length === 0 &&
    readProperty(instance, field.property) !== undefined &&
    !isSent(field);
  // An object that was looked up by what was sent has values that were not.
  return locks.length > 0 && fields.some(isFromElsewhere) ? [] : locks;
}

/** Notes the hidden and excluded defaults in the copy of such an instance, which a patch must not take for input. */
export function noteUnsent(copy: Bag, model: Class, view: View, context: Context): void {
  const isSent = sentTestIn(context);
  for (const field of isSent ? schemaOf(model).fields : []) {
    const { property, hasDefault } = field;
    const isUnsaid = !isRead(field, model, view) || (isWithheld(field) && !isSent!(field));
    if (hasDefault && isUnsaid && equal(peek(copy, property), initialValue(model, property)))
      noteUnsentDefault(copy, property);
  }
}

/** `undefined` unless a `@Transform`'s result is being read. */
function sentTestIn(context: Context): ((field: Field) => boolean) | undefined {
  const sent = context.memo && sentIn(context).get(context);
  if (!sent) return undefined;
  return ({ property, name }) =>
    (sent.keys ??= keysWithin(sent.raw)).has(property) || sent.keys.has(name);
}

/** The keys at any depth of some input, and of the JSON text in it. */
function keysWithin(raw: unknown): Set<unknown> {
  const keys = new Set<unknown>();
  const pending = new Set([raw]);
  for (const value of pending) {
    if (typeof value === 'string') pending.add(parsed(value));
    else if (isList(value)) for (const item of value) pending.add(item);
    else if (isMap(value) || isBag(value)) {
      for (const [key, item] of entriesOf(value)) {
        keys.add(key);
        pending.add(item);
      }
    }
  }
  return keys;
}

function parsed(text: string): unknown {
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
