import { isList, isSet } from '../support/objects.js';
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
const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};

/** Joining this many elements at a time keeps a long list from being held as many small strings. */
const BATCH = 1024;

/**
 * Writes data as well-formed XML, whatever its keys and text hold. A list's items are `<item>`s.
 *
 * @example
 * toXml({ tags: ['a'] }, { root: 'post' }); // <?xml …?><post><tags><item>a</item></tags></post>
 */
export function toXml(data: unknown, { root = 'root', key: rename }: XmlOptions = {}): string {
  const trail = new Trail();

  function element(label: string, value: unknown): string {
    const name = (NAME_START.test(label) ? label : `_${label}`).replace(NOT_IN_NAME, '_');
    const attributes = name === label ? {} : asXml(label, 'key', 'key-json', /[&<>"'\t\n\r]/g);
    const { type, content } = contentOf(value);
    if (type) attributes.type = type;
    const start = [
      name,
      ...Object.entries(attributes).map(([key, text]) => `${key}="${text}"`),
    ].join(' ');
    return content === '' ? `<${start}/>` : `<${start}>${content}</${name}>`;
  }

  /** `type` says what the content alone would not. */
  function contentOf(value: unknown): { type?: string | undefined; content: string } {
    const isIndexed = isList(value) || isSet(value);
    const children = isList(value) ? value.entries() : writtenChildren(value, trail);
    if (!children) return leafOf(value);
    let content = '';
    let isAllItems = true;
    const batch: string[] = [];
    trail.forEach(value, children, (child, key) => {
      const label = isIndexed ? 'item' : (rename?.(String(key), trail.path) ?? String(key));
      isAllItems &&= label === 'item';
      if (batch.push(element(label, child)) === BATCH) content += batch.splice(0).join('');
    });
    content += batch.join('');
    if (isIndexed) return { type: content === '' ? 'list' : undefined, content };
    return { type: isAllItems ? 'object' : undefined, content };
  }

  function leafOf(value: unknown): { type?: string; content: string } {
    if (value === null || value === undefined) return { type: 'null', content: '' };
    const text = leafText(value);
    if (text instanceof Refusal) throw trail.error(text);
    const { plain, json } = asXml(text, 'plain', 'json', /[&<>\r]/g);
    return json === undefined ? { content: plain! } : { type: 'json', content: json };
  }

  return `<?xml version="1.0" encoding="UTF-8"?>${element(root, data)}`;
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
