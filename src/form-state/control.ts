import type { EnumValue } from '../../decorators/type-spec.js';
import { takesLast } from '../codec/read/text-rules.js';
import { JSON_SUFFIX } from '../form/route.js';
import { survivesAsRepeat } from '../form/to-form.js';
import {
  takesFiles,
  isLeaf,
  isListType,
  isScalarOf,
  type ListType,
  type Type,
} from '../schema/type.js';
import type { View } from '../schema/view.js';
import { booleanConverter } from '../values/boolean.js';
import { readText } from '../values/converter.js';
import { dayConverter } from '../values/day.js';
import { decimalConverter } from '../values/decimal.js';
import { hasIsoForm } from '../values/iso-date.js';
import { intConverter, numberConverter } from '../values/number.js';
import { isBlank, stringConverter } from '../values/string.js';
import { urlConverter } from '../values/url.js';
import { viewAt } from './blanks.js';
import { Checks, type BrowserChecks } from './checks.js';
import { choicesOf, isCheckbox, isMoment } from './kinds.js';
import { precisionOf } from './local-time.js';
import type { Place } from './places.js';
import { isRequired, mayBeBlank } from './required.js';
import { nameOf, type Sheet } from './sheet.js';

/** All that a page needs to show one input. */
export interface FormControl extends BrowserChecks {
  name: string;
  /** The `type` of an `<input>`, or else `'select'` or `'textarea'`. */
  type:
    | 'text'
    | 'textarea'
    | 'password'
    | 'email'
    | 'url'
    | 'number'
    | 'date'
    | 'datetime-local'
    | 'checkbox'
    | 'select'
    | 'file'
    | 'hidden';
  /** What was typed, or what the instance holds. A list only for a multiple select. */
  value: string | string[];
  errors: string[];
  checked?: boolean;
  /** The values of a select. `''` comes first if it is, or may be, left blank. */
  options?: string[];
  multiple?: boolean;
  required?: boolean;
}

/** What controls are made from. */
export interface Form {
  readonly sheet: Sheet;
  /** The view in which the form is bound. */
  readonly view: View;
  readonly timeZone: string | undefined;
}

type Input = Omit<FormControl, 'name' | 'errors'> & { name?: string };

const NUMBER = /^-?(?:\d+|\d*\.\d+)(?:e[+-]?\d+)?$/i;

/** The control of a place, but for its errors. `isJson` asks for the one whose name ends in `[$json]`. */
export function controlAt(place: Place, form: Form, isJson: boolean): Omit<FormControl, 'errors'> {
  const input = jsonInput(place, form, isJson) ?? inputAt(place, form);
  const control = { name: form.sheet.nameAt(place.keys), ...input };
  const mayBeRequired = control.type !== 'hidden' && control.type !== 'checkbox';
  if (mayBeRequired && isRequired(place, form)) control.required = true;
  const attributes = Object.entries(control).filter(([, value]) => value !== undefined);
  return Object.fromEntries(attributes) as typeof control;
}

/** An empty list or record still has its usual control, through which it can be filled. */
function jsonInput(place: Place, { sheet }: Form, isAsked: boolean): Input | undefined {
  const value = sheet.at(place.keys)?.json;
  if (value === undefined) return undefined;
  const name = nameOf(place.keys) + JSON_SUFFIX;
  const isEmpty =
    (value === '[]' || value === '{}') &&
    place.type.kind !== 'unknown' &&
    place.type.kind !== 'union' &&
    place.type.kind !== 'custom';
  if (isEmpty && !isAsked) return undefined;
  if (isEmpty || place.isReadOnly) return { name, type: 'hidden', value };
  const options = choicesOf(place.type)?.map((choice) => JSON.stringify(choice));
  return { name, type: options ? 'select' : 'textarea', value, options };
}

function inputAt(place: Place, form: Form): Input {
  const { type } = place;
  const { sheet, view } = form;
  const texts = textsAt(place, sheet).slice(takesLast(viewAt(place, view)) ? -1 : 0);
  const value = texts.findLast((text) => !isBlank(text)) ?? texts.at(-1) ?? '';
  const isLocked = place.isReadOnly && !view.settings.trusted;
  if (isLocked && !(isListType(type) && isLeaf(type.item))) return { type: 'hidden', value };
  if (takesFiles(type)) return { type: 'file', value: '', multiple: isListType(type) || undefined };
  if (type.inJson) return { type: 'textarea', value };
  if (isListType(type) && isLeaf(type.item)) return listInput(place, type, form);
  if (isCheckbox(place, view))
    return { type: 'checkbox', value: 'true', checked: texts.some(isTrue) };
  if (!isLeaf(type) && type.kind !== 'unknown' && type.kind !== 'union')
    return { type: 'hidden', value: '' };

  const checks = new Checks(place, view);
  const choices = checks.choices ?? choicesOf(type);
  if (choices ?? type.kind === 'ref') {
    const [chosen = ''] = asOptions([value], type, choices);
    const options = optionsOf(choices, [chosen], sheet);
    const startsBlank = !options.includes(chosen) || mayBeBlank(place, form);
    return { type: 'select', value: chosen, options: startsBlank ? ['', ...options] : options };
  }
  return { value, ...typedInput(place, value, checks, form) };
}

/** The input type for a value. A browser drops a value that does not fit the type, so that gets `text`. */
function typedInput(
  { type, isHidden }: Place,
  value: string,
  checks: Checks,
  { sheet, timeZone }: Form,
): Omit<Input, 'value'> {
  if (isMoment(type)) {
    const precision = precisionOf(value);
    if (
      precision ??
      (value === '' || (sheet.isSubmitted && !hasIsoForm(value) && !NUMBER.test(value)))
    )
      return { type: 'datetime-local', ...checks.ofMoment(precision ?? 60_000, timeZone) };
    return { type: /^\d{4}-\d\d-\d\d$/.test(value) ? 'date' : 'text' };
  }
  if (isScalarOf(type, dayConverter)) {
    const fits =
      sheet.isSubmitted || value === '' || (dayConverter.holds(value) && value >= '0001');
    return { type: fits ? 'date' : 'text' };
  }
  const isInteger = isScalarOf(type, intConverter);
  if (isInteger || isScalarOf(type, numberConverter) || isScalarOf(type, decimalConverter)) {
    const fits =
      sheet.isSubmitted || value === '' || (NUMBER.test(value) && Number.isFinite(+value));
    return fits ? { type: 'number', ...checks.ofNumber(isInteger) } : { type: 'text' };
  }
  if (isScalarOf(type, urlConverter)) return { type: 'url' };
  const isMultiline = /[\r\n]/.test(value);
  if (!isScalarOf(type, stringConverter)) return { type: isMultiline ? 'textarea' : 'text' };
  if (isMultiline) return { type: 'textarea', ...checks.ofText() };
  // A browser refuses, or rewrites, an address that is not ASCII.
  const isEmail = checks.has('isEmail') && /^[!-~]*$/.test(value);
  return { type: isHidden ? 'password' : isEmail ? 'email' : 'text', ...checks.ofText() };
}

function listInput(place: Place, { item, separator }: ListType, { sheet, view }: Form): Input {
  const cell = sheet.at(place.keys);
  const indexed = cell?.rowKeys.flatMap((key) => cell.children.get(String(key))!.texts) ?? [];
  const texts = [...indexed, ...(cell?.texts ?? [])].filter((text) => !isBlank(text));
  const choices = new Checks(place, view, true).choices ?? choicesOf(item);
  const isFreeText = !choices && item.kind !== 'ref';
  if (separator !== undefined && isFreeText && indexed.length === 0) {
    const value = texts.join(separator);
    return { type: /[\r\n]/.test(value + separator) ? 'textarea' : 'text', value };
  }
  // Under one name, an item that has the separator in it would come back as two.
  if (indexed.length > 0 && !texts.every((text) => survivesAsRepeat(text, separator)))
    return {
      name: nameOf(place.keys) + JSON_SUFFIX,
      type: 'textarea',
      value: JSON.stringify(texts),
    };
  const parts =
    separator === undefined || indexed.length > 0
      ? texts
      : texts.flatMap((text) => text.split(separator).map((part) => part.trim()));
  const value = asOptions(parts, item, choices);
  const options = optionsOf(choices, value, sheet);
  // An empty selection sends nothing, which is an empty list. `null` needs a blank to be sent.
  const isNull = place.declared?.field.nullable && value.length === 0 && cell?.texts.length;
  if (isNull) return { type: 'select', multiple: true, value: [''], options: ['', ...options] };
  return { type: 'select', multiple: true, value, options };
}

/** The texts that were sent for a place: under its own name, as a repeat of its list's, or as a `ref`'s key. */
function textsAt({ keys, type, parent }: Place, sheet: Sheet): string[] {
  const cell = sheet.at(keys);
  if (cell && type.kind === 'ref' && cell.children.size === 1)
    return [...cell.children.values()][0]!.texts;
  if (cell) return cell.texts;
  const index = keys.at(-1);
  const repeated =
    parent && typeof index === 'number' ? sheet.at(parent.keys)?.texts[index] : undefined;
  return repeated === undefined ? [] : [repeated];
}

/** Texts as the options spell them, so that `on` selects `true`. */
function asOptions(
  texts: string[],
  type: Type,
  choices: readonly EnumValue[] | undefined,
): string[] {
  return texts.map((text) => {
    const value = type.kind === 'scalar' ? readText(type.converter, text, undefined) : undefined;
    return choices?.includes(value as EnumValue) ? String(value) : text;
  });
}

/**
 * A stored value stays an option even if its type does not list it, or the browser would select another.
 * Selected options keep the value's order, since a browser sends them in the order of the options.
 */
function optionsOf(
  choices: readonly EnumValue[] | undefined,
  chosen: string[],
  sheet: Sheet,
): string[] {
  const declared = new Set(choices?.filter((choice) => choice !== null).map(String));
  const left =
    choices && sheet.isSubmitted ? chosen.filter((text) => declared.has(text)) : [...chosen];
  const isChosen = new Set(left);
  const options = [...declared].map((option) => (isChosen.has(option) ? left.shift()! : option));
  return [...options, ...left].filter((option) => option !== '');
}

function isTrue(text: string): boolean {
  return readText(booleanConverter, text, undefined) === true;
}
