import { SchemaError } from '../../decorators/schema-error.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { MappingError } from '../errors/mapping-error.js';
import { copyIssue } from '../errors/origin.js';
import { isStackOverflow } from '../errors/run.js';
import { isError, isObject } from '../support/objects.js';

const MOST_REDACTED = 100;

/** Turns a throw in a `t.custom` or a `@Transform` into an issue that does not repeat the value. */
export function reportThrow(error: unknown, value: unknown, context: Context): void {
  if (error instanceof SchemaError || isStackOverflow(error) || hasOwnStatus(error)) throw error;
  if (error instanceof MappingError) {
    for (const issue of error.issues)
      context.add(copyIssue(issue, { path: issue.path.toReversed() }));
    return;
  }
  // A parser's message tends to quote a part of its input, which could not be found to redact.
  const reason = isError(error) && error.name !== 'SyntaxError' ? error.message : '';
  context.report(say.custom(redact(reason, value)));
}

/** An HTTP exception, such as Nest's, is its thrower's chosen answer. */
function hasOwnStatus(error: unknown): boolean {
  return isObject(error) && typeof (error as { getStatus?: unknown }).getStatus === 'function';
}

function redact(message: string, value: unknown): string {
  const pending = [value];
  for (let i = 0; i < pending.length; i++) {
    const item = pending[i];
    if (isObject(item)) {
      const children: unknown[] = Object.values(item);
      if (pending.length + children.length > MOST_REDACTED) return '';
      pending.push(...children);
    } else if (typeof item === 'string' || typeof item === 'number') {
      message = redactText(message, String(item).trim());
    }
  }
  return message;
}

/** A short value is hidden only in quotes or as the last word, or `a` would riddle the whole message. */
function redactText(message: string, text: string): string {
  if (text.length > 3) return message.replaceAll(text, '…');
  const quoted = /(?<=["'`])[^\s"'`]+(?=["'`])|(?<!\S)\S+$/g;
  return message.replace(quoted, (word) => (word === text ? '…' : word));
}
