import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import { leafSlots } from '../schema/layout.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { includes, isListType, UNKNOWN, type ListType } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { asIndex } from '../support/path-syntax.js';
import { isBlank } from '../values/string.js';
import { fieldUnder, narrow, positionUnder, textAt } from './positions.js';
import { isUnsaid, mapSource, type ListSource, type MapSource, type Source } from './source.js';

/** Lays `over` on `under`: maps merge, lists with `mergeBy` too, and all else is replaced. */
export function overlay(
  under: Source | undefined,
  over: Source,
  position: Position,
  view: View,
  field?: Field,
): Source {
  if (over.kind === 'scalar') {
    if (under?.kind === 'map' && isUnsaid(over)) return under;
    const keepsBlank = position instanceof KeyTree || includes(position, '') || field?.nullable;
    return under && isBlank(over.value) && !keepsBlank ? under : over;
  }
  if (over.kind === 'list') {
    const key = field?.options.mergeBy;
    const isKeyed = key !== undefined && under?.kind === 'list';
    return isKeyed ? overlayByKey(under, over, position as ListType, key, view) : over;
  }
  if (
    over.isLoose &&
    !(position instanceof KeyTree) &&
    (isListType(position) || position.kind === 'tuple')
  ) {
    return overlayByIndex(under?.kind === 'list' ? under.items : [], over, position, view);
  }
  if (under?.kind === 'map' && !isOtherVariant(under, over, position)) {
    return overlayMap(under, over, position, view);
  }
  return over.isLoose ? overlayMap(mapSource(), over, position, view) : over;
}

function isOtherVariant(under: MapSource, over: MapSource, position: Position): boolean {
  if (position.kind !== 'tagged') return false;
  const [before, after] = [textAt(under, position.key), textAt(over, position.key)];
  return before !== undefined && after !== undefined && before !== after;
}

function overlayMap(under: MapSource, over: MapSource, position: Position, view: View): MapSource {
  const entries = new Map(under.entries);
  const here = narrow(narrow(position, over), under);
  const heldKeys = lazy(() => new Map([...entries.keys()].map((key) => [loosen(key), key])));
  for (const [name, { source, keyLocation }] of over.entries) {
    const isFree = over.isLoose && !entries.has(name) && !namesAt(position, view).exist;
    const key = isFree ? (heldKeys().get(loosen(name)) ?? name) : name;
    const child = positionUnder(here, key, view);
    const merged = overlay(
      entries.get(key)?.source,
      source,
      child,
      view,
      fieldUnder(here, key, view),
    );
    entries.set(key, { source: merged, keyLocation });
  }
  return { kind: 'map', entries, location: over.location ?? under.location };
}

function loosen(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** `APP_PORTS_1` replaces the second item. Indexes past the end append, in their order. */
function overlayByIndex(
  under: readonly Source[],
  over: MapSource,
  position: Position,
  view: View,
): ListSource {
  const items = [...under];
  const indexed = [...over.entries].map(([key, { source }]) => ({ index: asIndex(key)!, source }));
  for (const { index, source } of indexed.sort((a, b) => a.index - b.index)) {
    const at = index < under.length ? index : items.length;
    items[at] = overlay(items[at], source, itemAt(position, at) ?? UNKNOWN, view);
  }
  return { kind: 'list', items, location: items.at(-1)?.location };
}

function overlayByKey(
  under: ListSource,
  over: ListSource,
  { item }: ListType,
  property: string,
  view: View,
): ListSource {
  const slots = namesAt(item, view).layouts.flatMap((layout) => leafSlots(layout.slots));
  const name = String(slots.find(({ field }) => field.property === property)?.places[0]![0]);
  const items = [...under.items];
  const indexes = new Map(items.map((source, index) => [textAt(source, name), index]));
  for (const source of over.items) {
    const key = textAt(source, name);
    const index = (key === undefined ? undefined : indexes.get(key)) ?? items.length;
    items[index] = overlay(items[index], source, item, view);
    indexes.set(key, index);
  }
  return { kind: 'list', items, location: over.location };
}
