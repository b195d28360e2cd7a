import { Untransformed, Verbatim } from '../codec/read/input.js';
import type { Context } from '../errors/context.js';
import { issueOf } from '../errors/origin.js';
import type { Field } from '../schema/field.js';
import type { KeyEntry } from '../schema/key-tree.js';
import { itemAt, type Position } from '../schema/position.js';
import { isScalarOf, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { writeKey, type Bag, type Key } from '../support/objects.js';
import { bytesConverter } from '../values/bytes.js';
import { bigintConverter } from '../values/number.js';
import { isBlank } from '../values/string.js';
import { emptySections } from './empty-sections.js';
import { locationOf } from './located.js';
import { portableNumber } from './portable-number.js';
import { keysAt, narrow, textAt, UNREAD } from './positions.js';
import { PROBLEMS } from './problems.js';
import { awaitsMerge } from './resolve.js';
import { isUnsaid, mapSource, MERGE_KEY, mergedBy, toData } from './source.js';
import type { MapSource, ScalarSource, Source } from './source.js';

/**
 * Turns a source into what the text readers take, so that each scalar is read by its declared type.
 * A value that cannot be had is reported, and `null` takes its place.
 */
export class InputBuilder {
  constructor(
    private readonly view: View,
    private readonly context: Context,
  ) {}

  build(source: Source, position: Position): unknown {
    if (source.kind === 'scalar' && source.value === null) {
      return isUnsaid(source) && isSection(position) ? this.ofMap(mapSource(), position) : null;
    }
    if (position.kind === 'unknown') return new Verbatim(toData(source, this.context));
    switch (source.kind) {
      case 'scalar':
        return position.kind === 'keys' ? source.value : scalarInput(source, position);
      case 'map':
        return this.ofMap(source, position);
      case 'list':
        if (source.isUntransformed) return new Untransformed(toData(source));
        return source.items.map((item, i) =>
          this.buildUnder(i, item, itemAt(position, i) ?? UNKNOWN),
        );
      case 'tagged':
        if (position.kind === 'union' && position.members.some(({ kind }) => kind === 'unknown')) {
          return toData(source, this.context);
        }
        this.context.add(issueOf(PROBLEMS.unresolvedTag, [], locationOf(source)));
        return null;
      case 'failed':
        source.report(this.context);
        return null;
    }
  }

  private buildUnder(key: Key, source: Source, position: Position): unknown {
    const { context } = this;
    const mark = context.count;
    const input = this.build(source, position);
    if (context.count !== mark) context.nest(mark, key);
    return input;
  }

  /** `parents` are the missing sections being filled in, so that a recursive model is not filled in forever. */
  private ofMap(map: MapSource, position: Position, parents?: KeyEntry[]): Bag {
    const here = narrow(position, map);
    const keys = keysAt(here, this.view);
    const input: Bag = {};
    for (const [key, { source, locate }] of map.entries) {
      const child = keys.child(key);
      const { field } = child;
      if (!field && position.kind === 'tagged' && key === position.key) {
        const isText = source.kind === 'scalar';
        writeKey(input, key, isText ? textAt(map, key) : this.buildUnder(key, source, position));
      } else if (key === MERGE_KEY && awaitsMerge(map)) {
        // A `<<` whose tag is unresolved leaves keys missing. That is an issue, though no field is named `<<`.
        for (const waiting of mergedBy(source)) this.buildUnder(key, waiting, position);
      } else if (child === UNREAD) {
        // A default also holds the fields that this call does not read.
        if (locate || !keys.names.exist) writeKey(input, key, unreadInput(source));
      } else if (!field || !isAbsent(source, field)) {
        const isNull = field?.takesNull && isUnsaid(source);
        const mark = this.context.count;
        writeKey(input, key, isNull ? null : this.buildUnder(key, source, child.position));
        if (field) this.context.assign(mark, field);
      }
    }

    for (const section of emptySections.get(here, this.view)) {
      if (Object.hasOwn(input, section.name) || parents?.includes(section)) continue;
      const { field, position: inner } = keys.child(section.name);
      const spellings = [...map.entries.keys()].filter((key) => {
        const child = keys.child(key);
        return field ? child.field === field : child.name === section.name;
      });
      if (spellings.some((key) => Object.hasOwn(input, key))) continue;
      // A record is `{}` only if its key is there.
      if (!isSection(inner) && spellings.length === 0) continue;
      writeKey(input, section.name, this.ofMap(mapSource(), inner, [...(parents ?? []), section]));
    }
    return input;
  }
}

/** No field reads it, but a `@Transform` may look at its siblings, and it may be an unknown key. */
function unreadInput(source: Source): unknown {
  const data = toData(source);
  return data === null ? null : new Verbatim(data);
}

function isSection({ kind }: Position): boolean {
  return kind === 'model' || kind === 'keys';
}

function isAbsent(source: Source, field: Field): boolean {
  if (source.kind !== 'scalar' || field.takesNull) return false;
  if (source.value === null) return field.optional || isUnsaid(source);
  return field.type.kind === 'model' && isBlank(source.value);
}

function scalarInput(source: ScalarSource, type: Type): unknown {
  const { text, value } = source;
  if (text === undefined) return new (source.isUntransformed ? Untransformed : Verbatim)(value);
  if (source.isVariable) return text;
  // Where several types could read the text, quotes or their absence say which is meant.
  if (type.kind === 'union' && holds(type, value) && isUsualSpelling(text, value)) {
    return new Verbatim(value);
  }
  if (source.isYamlNotation && (holds(type, value) || isScalarOf(type, bigintConverter))) {
    return new Verbatim(value);
  }
  return text === '' && isScalarOf(type, bytesConverter) ? new Verbatim(text) : text;
}

function holds(type: Type, value: unknown): boolean {
  if (type.kind === 'union') return type.members.some((member) => holds(member, value));
  return type.kind === 'scalar' && type.converter.holds(value);
}

function isUsualSpelling(text: string, value: unknown): boolean {
  return text === String(value) || (typeof value === 'number' && text === portableNumber(value));
}
