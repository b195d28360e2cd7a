import { hasToJson, isObject } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import { converterOfValue } from '../values/scalars.js';
import * as sayOfData from './english.js';

/** A leaf as text: a date as ISO 8601, bytes as base64, another object by its `toJSON`. */
export function leafText(value: unknown): string | Refusal {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  const converter = converterOfValue(value);
  let written = converter?.write ? converter.write(value) : value;
  if (!converter && isObject(value) && hasToJson(value)) written = value.toJSON();
  if (written instanceof Refusal) return written;
  const isText = ['string', 'number', 'boolean'].includes(typeof written);
  return isText ? String(written) : sayOfData.notText(value);
}
