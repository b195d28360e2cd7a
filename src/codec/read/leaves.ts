import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import type { CustomType } from '../../schema/type.js';
import { takesRepeats, type View } from '../../schema/view.js';
import { equal } from '../../copy/equal.js';
import { isBytes, isDate, isList, isObject, isPlain } from '../../support/objects.js';
import { booleanConverter } from '../../values/boolean.js';
import { readText, Refusal, type Converter } from '../../values/converter.js';
import { isFile, isUnusedFile } from '../../values/file.js';
import { withoutLoss } from '../../values/lossless.js';
import { isBlank, stringConverter } from '../../values/string.js';
import { reportThrow } from '../user-code.js';
import { refuse, Verbatim, type Reader } from './input.js';
import { altersText, takesLast, withLineBreaks } from './text-rules.js';
import { readUnknown } from './unknown.js';

export function scalarReader(converter: Converter, view: View): Reader {
  const readStrictly: Reader = (input, context) => {
    const value = converter.read(input, context.timeZone);
    return value instanceof Refusal ? refuse(value, input, context) : value;
  };
  if (view.settings.source === 'json') return readStrictly;

  const { coerces, source } = view.settings;
  const isAltered = converter === stringConverter && altersText(view);
  const editedAs = takesRepeats(view) ? converter.editedAs : undefined;
  const readOne: Reader = (input, context, depth) => {
    if (coerces || (source === 'text' && typeof input !== 'string'))
      input = withoutLoss(input, converter);
    if (typeof input !== 'string') {
      if (isUnusedFile(input)) return undefined;
      // SQL drivers give a boolean column as a number.
      if (converter === booleanConverter && (input === 0 || input === 1)) return input === 1;
      return readStrictly(input instanceof Verbatim ? input.value : input, context, depth);
    }
    if (isAltered) {
      return view.textRules.blank === 'absent' && isBlank(input)
        ? undefined
        : withLineBreaks(input, view);
    }
    const value = readText(converter, input, context.timeZone);
    if (!(value instanceof Refusal)) return value;
    const edited = editedAs ? readText(editedAs, input, context.timeZone) : value;
    return edited instanceof Refusal ? refuse(value, input, context) : edited;
  };
  return repeatable(readOne, view, converter === booleanConverter);
}

export function customReader({ codec }: CustomType, view: View): Reader {
  const readOne: Reader = (input, context, depth) => {
    if (view.settings.source !== 'json' && isBlank(input)) return undefined;
    const mark = context.count;
    const copy = readUnknown(input, context, depth);
    if (context.count !== mark || isAlreadyRead(copy)) return copy;
    try {
      return codec.decode(typeof input === 'string' ? withLineBreaks(input, view) : copy);
    } catch (error) {
      reportThrow(error, copy, context);
      return input;
    }
  };
  return repeatable(readOne, view, false);
}

/** No parser makes an instance of a user's class, so that is a value such as a `Money` itself. */
function isAlreadyRead(value: unknown): boolean {
  if (!isObject(value) || isList(value) || isPlain(value)) return false;
  return !(isDate(value) || isBytes(value) || isFile(value));
}

/** Lets a key be sent more than once, if the values agree or are a checkbox and its hidden twin. */
function repeatable(readOne: Reader, view: View, isCheckbox: boolean): Reader {
  if (!takesRepeats(view)) return readOne;
  const isLastOnly = takesLast(view);
  function readAll(inputs: unknown[], context: Context, depth: number): unknown {
    const mark = context.count;
    let result: unknown;
    for (const input of isLastOnly ? inputs.slice(-1) : inputs) {
      const value = readOne(input, context, depth);
      if (context.count !== mark) return inputs;
      if (isCheckbox) result ||= value ?? result;
      else if (result === undefined) result = value;
      else if (value !== undefined && !equal(result, value)) {
        context.report(say.twoValues);
        return inputs;
      }
    }
    return result;
  }
  return (input, context, depth) =>
    isList(input) ? readAll(input, context, depth) : readOne(input, context, depth);
}
