import { SchemaError } from '../../decorators/schema-error.js';
import type { Validation, ValidationArguments } from '../../decorators/validator-registry.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { issueOf } from '../errors/origin.js';
import type { Refusal } from '../errors/refusal.js';
import { isList, isMap, isObject, isSet } from '../support/objects.js';
import { formatMessage } from './message.js';
import type { Check, FieldChecks } from './plan.js';

function argumentsOf(
  { targetName, validation }: Pick<Check, 'targetName' | 'validation'>,
  object: object,
  value: unknown,
): ValidationArguments {
  const { propertyName: property, constraints } = validation;
  return { targetName, property, object, value, constraints };
}

/** The items that `each` applies to. */
function itemsOf(value: unknown): unknown[] | undefined {
  if (isList(value)) return value;
  if (!isObject(value) || !(Symbol.iterator in value)) return undefined;
  return isSet(value) || isMap(value) ? [...value.values()] : undefined;
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as { then?: unknown }).then === 'function';
}

/**
 * Runs one constraint through class-validator's own validator.
 * `tainted` says that the object holds a value of the wrong type, which a validator may trip over.
 */
export function runCheck(
  check: Check,
  object: object,
  value: unknown,
  context: Context,
  tainted: boolean,
): void {
  const { validation } = check;
  const validator = check.validator ?? check.constraintClass.instance;
  const args = argumentsOf(check, object, value);
  const items = validation.each ? itemsOf(value) : undefined;
  let answer: unknown;
  try {
    if (validation.validateIf && !validation.validateIf(object, value)) return;
    answer = items
      ? allOf(items.map((item) => validator.validate(item, args)))
      : validator.validate(value, args);
  } catch (error) {
    if (tainted) return;
    answer = answerForThrow(check, error);
  }
  if (answer !== true) noteAnswer(check, answer, object, value, context, tainted);
}

/** The answers for each item as one. */
export function allOf(answers: unknown[]): unknown {
  if (!answers.some(isPromise)) return answers.every(Boolean);
  return Promise.all(answers).then((settled) => settled.every(Boolean));
}

/**
 * Some built-in validators throw on odd input: `isEmail` on half a surrogate pair, `isNumber` on
 * `1e-7`. That input fails. Any other throw, such as a database's, is not the input's fault.
 */
export function answerForThrow(check: Check, error: unknown): false {
  if (error instanceof URIError || check.name === 'isNumber') return false;
  throw error;
}

/** Reports a validator's answer, unless it is a pass. */
export function noteAnswer(
  check: Check,
  answer: unknown,
  object: object,
  value: unknown,
  context: Context,
  tainted = false,
): void {
  if (isPromise(answer)) {
    const verdict = Promise.resolve(answer).then(
      (passed) => (passed ? undefined : messageOf(check, object, value)),
      (error: unknown) => {
        if (tainted) return undefined;
        throw error;
      },
    );
    // The call may end before it awaits this, and a rejection must not then crash the process.
    verdict.catch(() => undefined);
    if (!context.async) throw asyncError(check);
    context.add(issueOf(refusalOf(check.name, check.validation, '')), verdict);
  } else if (!answer) {
    context.report(refusalOf(check.name, check.validation, messageOf(check, object, value)));
  }
}

function refusalOf(name: string, { constraints, message }: Validation, text: string): Refusal {
  // `@ValidateNested` fills in its usual message as though it had been given one.
  const hasOwnMessage = Boolean(message) && !String(message).includes('nested property $property');
  return say.constraint(name, text, { args: constraints ?? [], hasOwnMessage });
}

/**
 * The message that the user gave a constraint which a missing value would fail: first one that asks
 * for presence, and never one that sets an upper bound or is about items.
 */
export function messageForMissing(
  { presence, checks }: FieldChecks,
  object: object,
): string | undefined {
  const worded = [...presence, ...checks].filter(
    ({ name, validation }) => validation.message && !validation.each && !/^(arrayM|m)ax/.test(name),
  );
  const check = worded.find(({ name }) => /^isDefined$|NotEmpty/.test(name)) ?? worded[0];
  return check && messageOf(check, object, undefined);
}

export function asyncError({ targetName, validation, name }: Check): SchemaError {
  return new SchemaError(
    `${targetName}.${validation.propertyName} has the async constraint ${name}. Pass { async: true } and await the result`,
  );
}

function messageOf(check: Check, object: object, value: unknown): string {
  const args = argumentsOf(check, object, value);
  const validator = check.validator ?? check.constraintClass.instance;
  if (check.dismissesDefaultMessage) return formatMessage(check.validation.message, args);
  const template = check.validation.message || validator.defaultMessage?.(args);
  return formatMessage(template, args) || say.unwordedConstraint(args.property, check.name);
}

/** `@ValidateNested` refuses a value, or an item at any depth, that is not an object. */
export function checkNesting(
  entry: FieldChecks,
  object: object,
  value: unknown,
  context: Context,
  depth = 0,
): void {
  if (value === undefined || depth >= context.maxDepth) return;
  if (!isObject(value)) {
    const validation = entry.nested!;
    const args = argumentsOf({ targetName: entry.targetName, validation }, object, value);
    const message = formatMessage(validation.message, args);
    context.report(refusalOf(validation.type, validation, message));
    return;
  }
  const items = itemsOf(value) ?? [];
  for (let i = 0; i < items.length && !context.stopped; i++) {
    const mark = context.count;
    checkNesting(entry, object, items[i], context, depth + 1);
    if (context.count !== mark) {
      context.nest(mark, isMap(value) ? String([...value.keys()][i]) : i);
    }
  }
}
