import { EVENT_ID, getScalarValue, SCALAR_STYLE } from 'js-yaml';
import type { DocumentDirective, DocumentEvent, MappingEvent } from 'js-yaml';
import type { AliasEvent, ScalarEvent, SequenceEvent } from 'js-yaml';
import * as say from '../../errors/english.js';
import type { Refusal } from '../../errors/refusal.js';
import type { Key } from '../../support/objects.js';
import type { Locator } from '../located.js';
import { faultAt, PROBLEMS } from '../problems.js';
import { entryOf, listSource, MERGE_KEY, mergedBy, mergeInto } from '../source.js';
import type { Entry, ListSource, MapSource, ScalarSource, Source } from '../source.js';
import { ODD_SPACE } from './diagnose.js';
import { ABSENT, type EventCursor } from './event-cursor.js';
import { INVALID, isYamlNotation, plainValue, SCALAR_TAGS, type Dialect } from './scalars.js';
import { COLLECTION_TAGS, isWholeValue, standardName } from './tags.js';

/** How many values aliases may add to one file. A few lines of them can stand for billions. */
const MOST_ALIASED = 100_000;
/** Long text counts as several values, since each place that repeats it may decode or copy it. */
const CHARACTERS_PER_VALUE = 1000;

type ValueEvent = ScalarEvent | SequenceEvent | MappingEvent;
type NodeEvent = ValueEvent | AliasEvent;

/** What an anchor stands for. `source` is missing while its own node is being read. */
interface Anchor {
  source?: Source;
  size: number;
  height: number;
}

/** One document of a text, and the offset at which it starts. */
export interface Document {
  readonly source: Source;
  readonly start: number;
}

/** How a text is to be read. */
export interface BuilderOptions {
  readonly locate: Locator;
  readonly isJson: boolean;
  readonly maxDepth: number;
  /** Whether the caller resolves a tag, which then needs no value. */
  readonly knowsTag: (tag: string) => boolean;
}

/** Builds sources from a parser's events. */
export class SourceBuilder {
  private readonly anchors = new Map<string, Anchor>();
  private readonly path: Key[] = [];
  private readonly locate: Locator;
  private directives: DocumentDirective[] = [];
  private dialect: Dialect = 'yaml';
  private size = 0;
  private aliased = 0;
  private deepest = 0;

  constructor(
    private readonly cursor: EventCursor,
    private readonly text: string,
    private readonly options: BuilderOptions,
  ) {
    this.locate = options.locate;
  }

  readDocument(): Document {
    this.directives = (this.cursor.next() as DocumentEvent).directives;
    const start = this.cursor.offset;
    const isOlder = this.directives.some((line) => line.kind === 'yaml' && line.version === '1.1');
    this.dialect = this.options.isJson ? 'json' : isOlder ? 'yaml-1.1' : 'yaml';
    if (this.anchors.size > 0) this.anchors.clear();
    const source = this.read();
    this.cursor.next();
    return { source, start };
  }

  private read(event = this.cursor.next() as NodeEvent): Source {
    if (event.type === EVENT_ID.ALIAS) return this.readAlias(event);
    if (event.anchorStart === ABSENT) return this.readValue(event);
    const { size, deepest } = this;
    const anchor: Anchor = { size: 0, height: 0 };
    this.anchors.set(this.text.slice(event.anchorStart, event.anchorEnd), anchor);
    this.deepest = this.path.length;
    anchor.source = this.readValue(event);
    anchor.size = this.size - size;
    anchor.height = this.deepest - this.path.length;
    this.deepest = Math.max(deepest, this.deepest);
    return anchor.source;
  }

  private readAlias({ anchorStart, anchorEnd }: AliasEvent): Source {
    const anchor = this.anchors.get(this.text.slice(anchorStart, anchorEnd));
    if (!anchor) this.fail(PROBLEMS.unknownAnchor);
    if (!anchor.source) this.fail(PROBLEMS.aliasCycle);
    this.countAliased(anchor.size);
    this.grow(anchor.size, anchor.height);
    return anchor.source;
  }

  private countAliased(values: number): void {
    this.aliased += values;
    if (this.aliased > MOST_ALIASED) this.fail(PROBLEMS.manyAliased(MOST_ALIASED));
  }

  private readValue(event: ValueEvent): Source {
    if (event.tagStart !== ABSENT) return this.readTagged(event);
    if (event.type !== EVENT_ID.SCALAR) return this.readCollection(event);
    const text = this.textOf(event);
    if (event.style !== SCALAR_STYLE.PLAIN) return this.scalar(text, text);
    const value = plainValue(text, this.dialect);
    if (value === INVALID) throw faultAt(this.locate(this.cursor.offset), PROBLEMS.bareWord);
    return this.scalar(text, value);
  }

  private readTagged(event: ValueEvent): Source {
    const tag = this.text.slice(event.tagStart, event.tagEnd);
    const name = standardName(tag, this.directives);
    const isCustom = name === undefined && tag !== '!';
    const refuse = (): never => {
      const problem = this.options.isJson ? PROBLEMS.bareWord : PROBLEMS.badTag;
      throw faultAt(this.locate(event.tagStart), problem);
    };
    if (isCustom && this.options.isJson) refuse();

    let content: Source;
    if (event.type !== EVENT_ID.SCALAR) {
      content = this.readCollection(event);
      if (name !== undefined && COLLECTION_TAGS.get(name) !== content.kind) refuse();
    } else if (isCustom && event.valueStart === ABSENT) {
      if (!isWholeValue(tag) && !this.options.knowsTag(tag)) refuse();
      content = this.scalar('', null);
    } else {
      const text = this.textOf(event);
      const value = (SCALAR_TAGS.get(name ?? 'str') ?? refuse)(text, this.dialect);
      if (value === INVALID) refuse();
      content = this.scalar(name === 'binary' ? text.replace(/\s/g, '') : text, value);
    }
    if (!isCustom) return content;
    return { kind: 'tagged', tag, content, locate: this.locate, offset: event.tagStart };
  }

  private textOf(event: ScalarEvent): string {
    const text = getScalarValue(this.text, event);
    this.size += 1 + Math.floor(text.length / CHARACTERS_PER_VALUE);
    return text;
  }

  private scalar(text: string, value: unknown): ScalarSource {
    const { locate, cursor } = this;
    const source: ScalarSource = { kind: 'scalar', text, value, locate, offset: cursor.offset };
    return isYamlNotation(text, value, this.dialect) ? { ...source, isYamlNotation: true } : source;
  }

  private readCollection({ type, start }: SequenceEvent | MappingEvent): ListSource | MapSource {
    this.grow(1, 1);
    return type === EVENT_ID.MAPPING ? this.readMap(start) : this.readList(start);
  }

  private readList(offset: number): ListSource {
    const items: Source[] = [];
    while (!this.cursor.closes()) items.push(this.readUnder(items.length));
    // A copy has no spare capacity, which would triple the size of a short list.
    return { kind: 'list', items: items.slice(), locate: this.locate, offset };
  }

  private readMap(start: number): MapSource {
    const { cursor, locate } = this;
    const entries = new Map<string, Entry>();
    const map: MapSource = { kind: 'map', entries, locate, offset: start };
    /** The map's own keys. Until it merges another, those are all its entries. */
    let own: Set<string> | undefined;
    while (!cursor.closes()) {
      const event = cursor.next() as NodeEvent;
      const { offset } = cursor;
      const isBare = event.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN;
      const key = this.readKey(event);
      if (isBare && key.charCodeAt(0) > 127 && ODD_SPACE.test(key[0]!)) {
        this.fail(PROBLEMS.oddIndent);
      }
      if (isBare && key === MERGE_KEY && !this.options.isJson) {
        own ??= new Set(entries.keys());
        this.merge(map, offset);
        continue;
      }
      if ((own ?? entries).has(key)) {
        this.path.push(key);
        this.fail(PROBLEMS.duplicateKey(locate(entries.get(key)!.offset).line!));
      }
      own?.add(key);
      entries.set(key, { source: this.readUnder(key), locate, offset });
    }
    return map;
  }

  private readKey(event: NodeEvent): string {
    if (event.type === EVENT_ID.SCALAR && event.anchorStart === ABSENT) {
      const needsNoCheck = event.style !== SCALAR_STYLE.PLAIN || !this.options.isJson;
      if (event.tagStart === ABSENT && needsNoCheck) return this.textOf(event);
    }
    const { offset } = this.cursor;
    const isCollection = event.type === EVENT_ID.MAPPING || event.type === EVENT_ID.SEQUENCE;
    const key = isCollection ? undefined : this.read(event);
    if (key?.kind === 'scalar') return key.text!;
    if (key?.kind === 'tagged' && key.content.kind === 'scalar') {
      return `${key.tag} ${key.content.text}`;
    }
    this.fail(PROBLEMS.complexKey, offset);
  }

  private merge(map: MapSource, offset: number): void {
    for (const source of mergedBy(this.read())) {
      if (source.kind === 'map') mergeInto(map, source);
      else if (source.kind === 'tagged') {
        const held = map.entries.get(MERGE_KEY)?.source;
        const waiting = held ? listSource([...mergedBy(held), source], held) : source;
        if (held) this.countAliased(mergedBy(held).length);
        map.entries.set(MERGE_KEY, entryOf(waiting, { locate: this.locate, offset }));
      } else this.fail(PROBLEMS.badMerge, offset);
    }
  }

  private readUnder(key: Key): Source {
    this.path.push(key);
    const source = this.read();
    this.path.pop();
    return source;
  }

  private grow(size: number, height: number): void {
    const { maxDepth } = this.options;
    this.size += size;
    this.deepest = Math.max(this.deepest, this.path.length + height);
    if (this.deepest > maxDepth) this.fail(say.tooDeep(maxDepth));
  }

  private fail(problem: Refusal, offset = this.cursor.offset): never {
    throw faultAt(this.locate(offset), problem, [...this.path]);
  }
}
