import { SchemaError } from '../../decorators/schema-error.js';
import { reportThrow } from '../codec/user-code.js';
import { isPlain, isPromise } from '../support/objects.js';
import type { Expansion } from './expansion.js';
import { locationOf } from './located.js';
import { faultAt, PROBLEMS } from './problems.js';
import { entryOf, fromData, listSource, mapEntries, mapItems, MERGE_KEY } from './source.js';
import { isUnsaid, mergedBy, mergeInto, textSource, toData, unsaidSource } from './source.js';
import type { FailedSource, MapSource, Source, TaggedSource } from './source.js';

// A method is compared bivariantly, so a user's function may name the type that its tag takes.
interface Callbacks {
  resolve(value: unknown): unknown;
}

/** For each tag, such as `'!env'`, the function that turns the tagged text, list or map into a value. */
export type YamlTags = Readonly<Record<string, Callbacks['resolve']>>;

export function assertYamlTags(tags: YamlTags | undefined): void {
  const isSound = ([tag, resolve]: [string, unknown]): boolean =>
    tag.startsWith('!') && typeof resolve === 'function';
  if (tags === undefined || (isPlain(tags) && Object.entries(tags).every(isSound))) return;
  throw new SchemaError(`The option yamlTags has a function for each tag, as in { '!env': … }`);
}

/** A document with its variables put in, and then its tags resolved from the inside out. */
export function resolveValues(root: Source, tags?: YamlTags, expansion?: Expansion): Source {
  /** An alias repeats a result, rather than calling the user's function again. */
  const resolved = new Map<TaggedSource, Source>();

  function visit(source: Source): Source {
    switch (source.kind) {
      case 'scalar':
        return expansion?.ofScalar(source) ?? source;
      case 'list':
        return mapItems(source, visit);
      case 'map':
        return awaitsMerge(source) ? merged(mapEntries(source, visit)) : mapEntries(source, visit);
      case 'tagged':
        if (!resolved.has(source))
          resolved.set(source, resolveTag(source, visit(source.content), tags));
        return resolved.get(source)!;
      case 'failed':
        return source;
    }
  }
  return tags || expansion ? visit(root) : root;
}

function resolveTag(source: TaggedSource, content: Source, tags: YamlTags = {}): Source {
  const resolve = tags[source.tag];
  if (!resolve) return { ...source, content };
  const failed = firstFailure(content);
  if (failed) return failed;
  const value = toData(content);
  let result: unknown;
  try {
    result = resolve(value);
  } catch (error) {
    const { locate, offset } = source;
    return { kind: 'failed', report: (c) => reportThrow(error, value, c), locate, offset };
  }
  if (isPromise(result)) {
    throw new SchemaError(
      `yamlTags: ${source.tag} gave a promise, but configuration is synchronous`,
    );
  }
  if (result === undefined) return unsaidSource(source);
  return typeof result === 'string' ? textSource(result, source) : fromData(result, source, textOf);
}

function textOf(leaf: unknown): string | undefined {
  const hasText = ['string', 'number', 'boolean', 'bigint'].includes(typeof leaf);
  return hasText ? String(leaf) : undefined;
}

function firstFailure(source: Source): FailedSource | undefined {
  if (source.kind === 'failed') return source;
  if (source.kind === 'scalar') return undefined;
  if (source.kind === 'tagged') return firstFailure(source.content);
  const children =
    source.kind === 'list' ? source.items : [...source.entries.values()].map((e) => e.source);
  return children.map(firstFailure).find(Boolean);
}

/** Whether a map has a `<<` with a tag after it, as in `<<: !include base.yaml`. */
export function awaitsMerge(map: MapSource): boolean {
  const held = map.entries.get(MERGE_KEY)?.source;
  return (
    held !== undefined && mergedBy(held).some(({ kind }) => kind === 'tagged' || kind === 'failed')
  );
}

function merged(map: MapSource): MapSource {
  const entry = map.entries.get(MERGE_KEY)!;
  const result = { ...map, entries: new Map(map.entries) };
  const waiting: Source[] = [];
  result.entries.delete(MERGE_KEY);
  for (const source of mergedBy(entry.source)) {
    if (source.kind === 'map') mergeInto(result, source);
    else if (source.kind === 'tagged' || source.kind === 'failed') waiting.push(source);
    else if (!isUnsaid(source)) throw faultAt(locationOf(entry)!, PROBLEMS.badMerge);
  }
  if (waiting.length > 0) {
    const source = waiting.length === 1 ? waiting[0]! : listSource(waiting, entry.source);
    result.entries.set(MERGE_KEY, entryOf(source, entry));
  }
  return result;
}
