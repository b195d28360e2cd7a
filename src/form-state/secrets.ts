import { isRead, isShown } from '../schema/layout.js';
import { reachableModels } from '../schema/reachable.js';
import { schemaOf } from '../schema/schema.js';
import { takesFiles, includes, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isObject, type Key } from '../support/objects.js';
import { findPlaces, shownView, type Place } from './places.js';

/**
 * What a page may show of the text that was sent for these places. Text that stands for a whole
 * model may be JSON, and then comes back without that model's secrets.
 */
export function shownText(
  text: string,
  isJson: boolean,
  root: Type,
  places: readonly Place[],
  view: View,
  maxDepth: number,
): string | undefined {
  if (places.some(({ isHidden, type }) => isHidden || takesFiles(type))) return undefined;
  const takesText = ({ type }: Place): boolean => !isJson && includes(type, '') && !type.inJson;
  if (places.every(takesText)) return text;
  if (!/^\s*[[{"]/.test(text) || !places.some(({ type }) => mayHoldSecrets(type, view)))
    return text;

  const start = places[0]!.keys;

  function shown(value: unknown, keys: readonly Key[]): unknown {
    if (keys.length > maxDepth) return undefined;
    const found = findPlaces(root, keys, view, { anySpelling: false });
    if (found.some(({ isHidden }) => isHidden)) return undefined;
    if (typeof value === 'string' && found.some(({ type }) => type.inJson))
      return shownText(value, false, root, found, view, maxDepth);
    // Keys on the way to a field's `path` are no place of their own.
    if (!isObject(value)) return found.length > 0 ? value : undefined;
    if (isList(value)) return value.map((item, i) => shown(item, [...keys, i]));
    const entries = Object.entries(value).map(([key, item]) => [key, shown(item, [...keys, key])]);
    const isStray = found.length === 0 && entries.every(([, item]) => item === undefined);
    return isStray ? undefined : Object.fromEntries(entries);
  }

  const data = parsed(text);
  // Where variants share a name, what is no JSON is for the one that takes text.
  const isText = places.some(takesText) && !places.some(({ type }) => type.inJson);
  if (data === undefined) return isText ? text : undefined;
  const json = JSON.stringify(shown(data, start));
  return json === JSON.stringify(data) ? text : json;
}

/** A field that input cannot set counts too, as the models in it are not looked into. */
function mayHoldSecrets(type: Type, view: View): boolean {
  return reachableModels(type, view, 'input').some((model) =>
    schemaOf(model).fields.some(
      (field) => !isRead(field, model, view) || !isShown(field, model, shownView(view)),
    ),
  );
}

function parsed(text: string): unknown {
  try {
    const data: unknown = JSON.parse(text);
    // Called only to throw here, rather than later, if the nesting overflows the call stack.
    JSON.stringify(data);
    return data;
  } catch {
    return undefined;
  }
}
