import { encodeIn } from '../codec/encode.js';
import { attempt } from '../errors/attempt.js';
import * as say from '../errors/english.js';
import { MappingError } from '../errors/mapping-error.js';
import { copyIssue } from '../errors/origin.js';
import { reword } from '../errors/reword.js';
import { childOf, modelsOfSource, type Source } from '../instance/map-source.js';
import { entityTypeOf, isWrapper } from '../orm/entities.js';
import { childrenOf } from '../path/children.js';
import { classOf, modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import { modelsIn, outOfJson, UNKNOWN, type Type } from '../schema/type.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { hasToJson, isBag, isMap, isObject, type Key } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import * as sayOfData from './english.js';
import { leafText } from './leaf-text.js';
import type { Trail } from './trail.js';

const OUTSIDE_VIEW = DEFAULT_VIEW.with({ native: true, keepEmpty: true });
/** A `toJSON` may give a new object with one of its own each time. */
const MOST_SEARCHED = 100_000;
const TRUSTED_VIEW = DEFAULT_VIEW.with({ trusted: true });

/** The children of a value that is leaving the program. A model shows what `encode` shows, so no secret leaks. */
export function writtenChildren(value: unknown, trail: Trail): [Key, unknown][] | undefined {
  if (modelOf(value) ?? leadsToModel(value))
    return childrenOf(encodeAt(trail.path, value, OUTSIDE_VIEW));
  if (!isMap(value)) return childrenOf(value);
  const children = new Map<string, unknown>();
  for (const [key, child] of value) {
    const text = leafText(key);
    if (text instanceof Refusal) throw trail.error(sayOfData.keysNotText(text));
    if (children.has(text)) throw trail.error(say.sameKeyText);
    children.set(text, child);
  }
  return [...children];
}

/** As a leaf, an object would be written by its `toJSON`, and with it all of the models that it holds. */
function leadsToModel(value: unknown): boolean {
  if (isWrapper(value)) return true;
  if (!classOf(value) || !isBag(value) || !hasToJson(value)) return false;
  return (entityTypeOf(value)?.relations.size ?? 0) > 0 || holdsModel(value.toJSON());
}

function holdsModel(data: unknown): boolean {
  const pending = new Set([data]);
  for (const value of pending) {
    if (modelOf(value) ?? entityTypeOf(value) ?? isWrapper(value)) return true;
    if (isBag(value) && hasToJson(value) && pending.size < MOST_SEARCHED)
      pending.add(value.toJSON());
    if (isObject(value)) for (const [, child] of childrenOf(value) ?? []) pending.add(child);
  }
  return false;
}

/** Encodes a value that stands at `path` of larger data, which is where its issues then point. */
export function encodeAt(
  path: readonly Key[],
  value: unknown,
  view = DEFAULT_VIEW,
  type = UNKNOWN,
): unknown {
  const { data, error } = attempt(() => encodeIn(view, value, undefined, type));
  if (!error) return data;
  const issues = error.issues.map((issue) => copyIssue(issue, { path: [...path, ...issue.path] }));
  throw new MappingError(reword(issues, undefined));
}

/** The type that hides fields of the value at a path. Plain data inside a model has no class to do so. */
export function hidingTypeAt(data: unknown, path: readonly Key[]): Type {
  const step = (source: Source, key: Key): Source => {
    const fields = modelsOfSource(source).map((model) => schemaOf(model).byAnyName.get(`${key}`));
    return childOf(source, fields.find(Boolean)?.property ?? key, TRUSTED_VIEW);
  };
  const { type } = path.reduce(step, { value: data, type: UNKNOWN });
  if (modelsIn(type).length === 0) return UNKNOWN;
  return type.inJson ? outOfJson(type) : type;
}
