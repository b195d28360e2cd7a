import type { DocumentDirective } from 'js-yaml';
import { SCALAR_TAGS } from './scalars.js';

const STANDARD = 'tag:yaml.org,2002:';

/** The tags that YAML defines for collections. Each is read as the list or map that it is written as. */
export const COLLECTION_TAGS = new Map<string, 'list' | 'map'>([
  ['seq', 'list'],
  ['omap', 'list'],
  ['pairs', 'list'],
  ['map', 'map'],
  ['set', 'map'],
]);

/** The name of a tag that YAML defines, such as `int`, however it is written. Else `undefined`. */
export function standardName(tag: string, directives: DocumentDirective[]): string | undefined {
  const full = tag.startsWith('!<') ? tag.slice(2, -1) : inFull(tag, directives);
  const name = full.startsWith(STANDARD) ? full.slice(STANDARD.length) : '';
  return SCALAR_TAGS.has(name) || COLLECTION_TAGS.has(name) ? name : undefined;
}

function inFull(tag: string, directives: DocumentDirective[]): string {
  const handle = tag.slice(0, tag.lastIndexOf('!') + 1);
  let prefix = handle === '!!' ? STANDARD : handle;
  for (const directive of directives) {
    if (directive.kind === 'tag' && directive.handle === handle) prefix = directive.prefix;
  }
  return prefix + tag.slice(handle.length);
}

/** A tag with no value is most often an unquoted password, but not one like `!!python/name:a.b`. */
export function isWholeValue(tag: string): boolean {
  return /^!![a-z]+\/[a-z/]+:/.test(tag);
}
