import { ItemIndex } from '../copy/item-index.js';
import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import type { Layout } from '../schema/layout.js';
import { isOtherVariant } from '../schema/members.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { includes, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { isBlank } from '../values/string.js';
import { defaultOf } from './defaults.js';
import { NOWHERE, type Located } from './located.js';
import { isIndexed, keysAt, narrow, textAt, type Child } from './positions.js';
import { entryOf, isUnsaid, listSource, mapEntries, mapItems, mapSource } from './source.js';
import type { ListSource, MapSource, ScalarSource, Source } from './source.js';

/** What the schema says about the value that two layers both give. */
interface Place {
  readonly position: Position;
  readonly view: View;
  /** Whether any layer lies under this one. */
  readonly isLater: boolean;
  readonly field?: Field | undefined;
  /** The models that may declare the field, or the `path` that this is a step of. */
  readonly owners?: readonly Layout[];
}

const NO_MAP = mapSource();

/** Merges layers from the lowest up: maps merge, lists with `mergeBy` too, and all else is replaced. */
export class LayerStack {
  /** `undefined` until there is a layer. */
  merged: Source | undefined;

  constructor(
    private readonly root: Type,
    private readonly view: View,
  ) {}

  add(layer: Source | undefined): void {
    const { merged, root: position, view } = this;
    if (layer) this.merged = overlay(merged, layer, { position, view, isLater: !!merged });
  }
}

function overlay(under: Source | undefined, over: Source, place: Place): Source {
  if (over.kind === 'scalar') return under && saysNothing(under, over, place) ? under : over;
  if (over.kind === 'tagged' || over.kind === 'failed') return over;
  if (isUnavailable(under, place) && (over.kind === 'map' || matchingKey(place))) return under!;
  if (over.kind === 'list') return overlayList(under, over, place);
  const lower = over.base ? overlay(under, over.base, place) : under;
  const held = orDefault(lower, place);
  if (over.isLoose && isIndexed(place.position)) return overlayByIndex(held, over, place);
  const isKept = held?.kind === 'map' && !changesVariant(held, over, place.position);
  return overlayMap(isKept ? held : NO_MAP, over, place);
}

/** A failed expansion or an unresolved tag. It stays an issue when a later layer changes only a part of it. */
function isUnavailable(source: Source | undefined, { position }: Place): boolean {
  return source?.kind === 'failed' || (source?.kind === 'tagged' && position.kind !== 'unknown');
}

/** A key with nothing after it, or blank text where the type has no blank, overrides nothing. */
function saysNothing(under: Source, over: ScalarSource, { position, field }: Place): boolean {
  if (isUnsaid(over)) return under.kind !== 'scalar' || !field?.nullable;
  if (!isBlank(over.value) || field?.nullable) return false;
  return position instanceof KeyTree || !includes(position, '');
}

function orDefault(under: Source | undefined, { field, owners, view }: Place): Source | undefined {
  if (!field || under?.kind === 'map' || under?.kind === 'list') return under;
  return defaultOf(field, owners!, view);
}

function changesVariant(under: MapSource, over: MapSource, position: Position): boolean {
  if (position.kind !== 'tagged') return false;
  const held = textAt(under, position.key);
  return Boolean(held) && isOtherVariant(held, textAt(over, position.key) || undefined);
}

function overlayMap(under: MapSource, over: MapSource, place: Place): MapSource {
  const { view, isLater } = place;
  const here = narrow(narrow(place.position, over), under);
  const keys = keysAt(here, view);
  const owners = here instanceof KeyTree ? place.owners! : keys.names.layouts;
  const placeOf = ({ position, field }: Child): Place => ({
    position,
    view,
    isLater,
    field,
    owners,
  });
  const isRecord = here.kind === 'record' || here.kind === 'map' || !!keys.names.restItem;
  // With nothing to merge or delete, only the maps that gain a default are copied.
  if (under.entries.size === 0 && !over.isLoose && !(isRecord && isLater)) {
    return mapEntries(over, (source, key) =>
      source.kind === 'scalar' ? source : overlay(undefined, source, placeOf(keys.child(key))),
    );
  }

  const entries = under.isMerged ? under.entries : new Map(under.entries);
  const heldKeys = lazy(
    () => new Map([...under.entries.keys()].map((key) => [lettersAndDigits(key), key])),
  );
  for (const [name, entry] of over.entries) {
    const isFree = over.isLoose && !keys.names.exist && !entries.has(name);
    const key = isFree ? (heldKeys().get(lettersAndDigits(name)) ?? name) : name;
    const child = keys.child(key);
    const held = entries.get(key)?.source;
    if (isRecord && deletes(entry.source, held, child, isLater)) entries.delete(key);
    else entries.set(key, entryOf(overlay(held, entry.source, placeOf(child)), entry));
  }
  return { ...mapSource(over.locate ? over : under), entries, isMerged: true };
}

/** `null` deletes a record's key. If there is none to delete and the type holds `null`, it is a value. */
function deletes(over: Source, held: Source | undefined, child: Child, isLater: boolean): boolean {
  if (over.kind !== 'scalar' || over.value !== null || isUnsaid(over)) return false;
  if (child.name !== undefined) return false;
  return held !== undefined || (isLater && !includes(child.position as Type, null));
}

function lettersAndDigits(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function itemPlace({ position, view, isLater }: Place, index: number): Place {
  return { position: itemAt(position, index) ?? UNKNOWN, view, isLater };
}

/** `APP_PORTS_1` replaces the second item. Indexes past the end append, in their order. */
function overlayByIndex(under: Source | undefined, over: MapSource, place: Place): ListSource {
  const held = new Map<number, Source>(
    under?.kind === 'list' ? under.items.map((item, i) => [under.indexes?.[i] ?? i, item]) : [],
  );
  let last: Located = NOWHERE;
  for (const [key, entry] of over.entries) {
    const index = Number(key);
    held.set(index, overlay(held.get(index), entry.source, itemPlace(place, index)));
    last = entry;
  }
  const indexes = [...held.keys()].sort((a, b) => a - b);
  const items = indexes.map((index) => held.get(index)!);
  return { ...listSource(items, last), indexes };
}

function overlayList(under: Source | undefined, over: ListSource, place: Place): ListSource {
  const name = matchingKey(place);
  const held = name === undefined ? undefined : orDefault(under, place);
  if (name === undefined || held?.kind !== 'list') {
    return mapItems(over, (item, index) => overlay(undefined, item, itemPlace(place, index)));
  }
  const items = [...held.items];
  const byKey = new ItemIndex(items, (item) => textAt(item, name));
  for (const item of over.items) {
    // Two items of one layer stay two, so each held item is matched once.
    const index = byKey.take(textAt(item, name)) ?? items.length;
    items[index] = overlay(items[index], item, itemPlace(place, index));
  }
  return listSource(items, over);
}

/** The name in a file of the property that `mergeBy` names. */
function matchingKey(place: Place): string | undefined {
  const property = place.field?.options.mergeBy;
  if (property === undefined) return undefined;
  const { slots } = namesAt(itemPlace(place, 0).position, place.view);
  const slot = slots.find(({ field }) => field.property === property);
  return String(slot?.places[0]![0] ?? property);
}
