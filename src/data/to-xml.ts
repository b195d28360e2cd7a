import XmlBuilder from 'fast-xml-builder';
import { isList, isSet, type Bag } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import { leafText } from './leaf-text.js';
import { Trail } from './trail.js';
import { writtenChildren } from './written.js';

/** The options of {@link toXml}. */
export interface XmlOptions {
  /** The name of the outermost element. Default `'root'`. */
  root?: string;
  /** Renames the element of each key. */
  key?: (key: string, path: (string | number)[]) => string;
}

/** Letters that every edition of XML 1.0 allows in a name. A colon would need a namespace. */
const LETTERS =
  'A-Za-z_\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u0131\\u0391-\\u03a1\\u03a3-\\u03ce\\u0410-\\u044f\\u3041-\\u3094\\u30a1-\\u30fa\\u4e00-\\u9fa5\\uac00-\\ud7a3';
const NAME_START = new RegExp(`^[${LETTERS}]`);
const NOT_IN_NAME = new RegExp(`[^${LETTERS}\\d.-]`, 'gu');
/** What XML 1.0 cannot hold at all, not even as a character reference. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const REFERENCES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

// The builder's CommonJS build has its class under `default`.
const Builder = (XmlBuilder as { default?: typeof XmlBuilder }).default ?? XmlBuilder;
const builder = new Builder({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  suppressEmptyNode: true,
  maxNestedTags: 0,
  // Its own escaping would let a parser turn a carriage return into a line feed.
  processEntities: false,
});

/**
 * Writes data as well-formed XML, whatever its keys and text hold. A list's items are `<item>`s.
 *
 * @example
 * toXml({ tags: ['a'] }, { root: 'post' }); // <?xml …?><post><tags><item>a</item></tags></post>
 */
export function toXml(data: unknown, { root = 'root', key: rename }: XmlOptions = {}): string {
  const trail = new Trail();

  function element(label: string, value: unknown): Bag {
    const name = (NAME_START.test(label) ? label : `_${label}`).replace(NOT_IN_NAME, '_');
    const attributes: Bag = name === label ? {} : asXml(label, 'key', 'key-json', /[&<>\t\n\r]/g);
    const children = writtenChildren(value, trail);
    const isIndexed = isList(value) || isSet(value);
    let content: Bag[] = [];
    if (children) {
      content = trail.each(value, children, (child, key) =>
        element(isIndexed ? 'item' : (rename?.(String(key), trail.path) ?? String(key)), child),
      );
      const looksLikeOther = isIndexed
        ? content.length === 0
        : content.every((node) => 'item' in node);
      if (looksLikeOther) attributes.type = isIndexed ? 'list' : 'object';
    } else if (value === null || value === undefined) attributes.type = 'null';
    else {
      const text = leafText(value);
      if (text instanceof Refusal) throw trail.error(text.code, text.message);
      const { plain, json } = asXml(text, 'plain', 'json', /[&<>\r]/g);
      if (json) attributes.type = 'json';
      content = [{ '#text': plain ?? json }];
    }
    return { [name]: content, ':@': attributes };
  }

  return `<?xml version="1.0" encoding="UTF-8"?>${builder.build([element(root, data)])}`;
}

/** Escaped text under one of two names: as it is or, if XML cannot hold it, as a JSON string. */
function asXml(text: string, plain: string, json: string, special: RegExp): Record<string, string> {
  const escape = (raw: string): string =>
    raw.replace(special, (character) => REFERENCES[character] ?? `&#${character.charCodeAt(0)};`);
  if (!FORBIDDEN.test(text)) return { [plain]: escape(text) };
  const literal = JSON.stringify(text).replace(
    /[\ufffe\uffff]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16)}`,
  );
  return { [json]: escape(literal) };
}
