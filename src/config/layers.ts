import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import type { Layout } from '../schema/layout.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { includes, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { isBlank } from '../values/string.js';
import { defaultOf } from './defaults.js';
import { fieldUnder, isIndexed, narrow, positionUnder, textAt } from './positions.js';
import { isUnsaid, mapSource } from './source.js';
import type { ListSource, MapSource, ScalarSource, Source } from './source.js';

/** What the schema says about the value that two layers both give. */
interface Place {
  readonly position: Position;
  readonly view: View;
  readonly field?: Field | undefined;
  /** The models that may declare the field, or the `path` that this is a step of. */
  readonly owners?: readonly Layout[];
}

/** Merges layers from the lowest up: maps merge, lists with `mergeBy` too, and all else is replaced. */
export function mergeLayers(layers: readonly Source[], root: Type, view: View): Source | undefined {
  let merged: Source | undefined;
  for (const layer of layers) merged = overlay(merged, layer, { position: root, view });
  return merged;
}

function overlay(under: Source | undefined, over: Source, place: Place): Source {
  if (over.kind === 'scalar') return under && saysNothing(under, over, place) ? under : over;
  if (over.kind === 'list') return overlayList(under, over, place);
  const lower = over.base ? overlay(under, over.base, place) : under;
  const held = orDefault(lower, place);
  if (over.isLoose && isIndexed(place.position)) return overlayByIndex(held, over, place);
  const isKept = held?.kind === 'map' && !isOtherVariant(held, over, place.position);
  return overlayMap(isKept ? held : mapSource(), over, place);
}

/** A key with nothing after it, or blank text where the type has no blank, overrides nothing. */
function saysNothing(under: Source, over: ScalarSource, { position, field }: Place): boolean {
  if (isUnsaid(over)) return under.kind !== 'scalar' || !field?.nullable;
  if (!isBlank(over.value) || field?.nullable) return false;
  return position instanceof KeyTree || !includes(position, '');
}

function orDefault(under: Source | undefined, { field, owners, view }: Place): Source | undefined {
  if (!field || (under && under.kind !== 'scalar')) return under;
  return defaultOf(field, owners!, view);
}

function isOtherVariant(under: MapSource, over: MapSource, position: Position): boolean {
  if (position.kind !== 'tagged') return false;
  const [before, after] = [textAt(under, position.key), textAt(over, position.key)];
  return Boolean(before && after) && before !== after;
}

function overlayMap(under: MapSource, over: MapSource, place: Place): MapSource {
  const { view } = place;
  const here = narrow(narrow(place.position, over), under);
  const names = namesAt(here, view);
  const owners = here instanceof KeyTree ? place.owners! : names.layouts;
  const entries = new Map(under.entries);
  const heldKeys = lazy(() => new Map([...under.entries.keys()].map((key) => [loosen(key), key])));
  for (const [name, { source, keyLocation }] of over.entries) {
    const isFree = over.isLoose && !names.exist && !entries.has(name);
    const key = isFree ? (heldKeys().get(loosen(name)) ?? name) : name;
    const position = positionUnder(here, key, view);
    const child = { position, view, field: fieldUnder(here, key, view), owners };
    entries.set(key, { source: overlay(entries.get(key)?.source, source, child), keyLocation });
  }
  return { kind: 'map', entries, location: over.location ?? under.location };
}

function loosen(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function itemPlace({ position, view }: Place, index: number): Place {
  return { position: itemAt(position, index) ?? UNKNOWN, view };
}

/** `APP_PORTS_1` replaces the second item. Indexes past the end append, in their order. */
function overlayByIndex(under: Source | undefined, over: MapSource, place: Place): ListSource {
  const held = new Map<number, Source>(
    under?.kind === 'list' ? under.items.map((item, i) => [under.indexes?.[i] ?? i, item]) : [],
  );
  let location: Source['location'];
  for (const [key, { source, keyLocation }] of over.entries) {
    const index = Number(key);
    held.set(index, overlay(held.get(index), source, itemPlace(place, index)));
    location = keyLocation;
  }
  const indexes = [...held.keys()].sort((a, b) => a - b);
  return { kind: 'list', items: indexes.map((index) => held.get(index)!), indexes, location };
}

function overlayList(under: Source | undefined, over: ListSource, place: Place): ListSource {
  const name = matchingKey(place);
  const held = name === undefined ? undefined : orDefault(under, place);
  const items = held?.kind === 'list' ? [...held.items] : [];
  const idOf = (item: Source): string | undefined =>
    name === undefined ? undefined : textAt(item, name);
  const indexes = new Map(items.map((item, index) => [idOf(item), index]));
  indexes.delete(undefined);
  for (const item of over.items) {
    const id = idOf(item);
    const index = indexes.get(id) ?? items.length;
    // Two items of one layer stay two, so each held item is matched once.
    indexes.delete(id);
    items[index] = overlay(items[index], item, itemPlace(place, index));
  }
  return { kind: 'list', items, location: over.location };
}

/** The name in a file of the property that `mergeBy` names. */
function matchingKey(place: Place): string | undefined {
  const property = place.field?.options.mergeBy;
  if (property === undefined) return undefined;
  const { slots } = namesAt(itemPlace(place, 0).position, place.view);
  const slot = slots.find(({ field }) => field.property === property);
  return String(slot?.places[0]![0] ?? property);
}
