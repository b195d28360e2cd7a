import { isList, isMap, isPlain, isSet } from '../support/objects.js';
import { peek } from '../support/properties.js';
import { equal } from './equal.js';
import { notesFor, notesOf } from './input-notes.js';

/** Notes that input said nothing of these properties, and what they hold for that. */
export function noteLacked(instance: object, properties: readonly string[]): void {
  if (properties.length === 0) return;
  const notes = notesFor(instance);
  const held = properties.map((key) => [key, snapshotOf(peek(instance, key))] as const);
  notes.lacked = new Map([...(notes.lacked ?? []), ...held]);
}

/** Whether input said nothing of a property, and nobody has changed it since. */
export function isLacked(instance: object, property: string): boolean {
  const lacked = notesOf(instance)?.lacked;
  return !!lacked?.has(property) && equal(lacked.get(property), peek(instance, property));
}

function snapshotOf(value: unknown): unknown {
  if (isList(value)) return [...value];
  if (isSet(value)) return new Set(value);
  if (isMap(value)) return new Map(value);
  return isPlain(value) ? { ...value } : value;
}
