import fc from 'fast-check';
import { toXml } from 'fieldtag/data';
import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { awkwardText, dataOf, User } from './support.js';

const body = (...args: Parameters<typeof toXml>): string =>
  toXml(...args).replace('<?xml version="1.0" encoding="UTF-8"?>', '');

interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

/** Parses strictly, with namespaces, so that a stray colon in a name is an error too. */
function parse(xml: string): Element {
  const open: Element[] = [{ name: '', attributes: {}, text: '', children: [] }];
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', (tag) => {
    const pairs = Object.values(tag.attributes).map(({ name, value }) => [name, value]);
    const element = {
      name: tag.name,
      attributes: Object.fromEntries(pairs),
      text: '',
      children: [],
    };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on('text', (text) => void (open.at(-1)!.text += text));
  parser.on('closetag', () => void open.pop());
  parser.write(xml).close();
  return open[0]!.children[0]!;
}

function keyOf({ name, attributes }: Element): string {
  return attributes['key-json'] ? JSON.parse(attributes['key-json']) : (attributes.key ?? name);
}

function dataIn({ attributes: { type }, text, children }: Element): unknown {
  if (type === 'null') return null;
  if (type === 'json') return JSON.parse(text);
  if (!type && children.length === 0) return text;
  if (type !== 'object' && children.every(({ name }) => name === 'item'))
    return children.map(dataIn);
  return Object.fromEntries(children.map((child) => [keyOf(child), dataIn(child)]));
}

describe('toXml', () => {
  it('writes objects, lists and leaves', () => {
    expect(body({ tags: ['a<', [1]], at: new Date(0) }, { root: 'post' })).toBe(
      '<post><tags><item>a&lt;</item><item><item>1</item></item></tags>' +
        '<at>1970-01-01T00:00:00.000Z</at></post>',
    );
  });

  it('tells null and empty containers from empty text', () => {
    expect(body({ a: null, b: [], c: {}, d: '' })).toBe(
      '<root><a type="null"/><b type="list"/><c type="object"/><d/></root>',
    );
  });

  it('keeps a key that is no name in an attribute', () => {
    expect(body({ '1 a': 'x' })).toBe('<root><_1_a key="1 a">x</_1_a></root>');
  });

  it('renames elements, given the key and its path', () => {
    const key = (name: string, path: unknown[]): string => name.toUpperCase() + path.length;
    expect(body({ a: [{ b: 1 }] }, { key })).toBe('<root><A1><item><B3>1</B3></item></A1></root>');
  });

  it('writes a model without its secrets', () => {
    expect(dataIn(parse(toXml(new User())))).toEqual({
      name: 'Jo',
      visits: '0',
      address: { zip_code: '0089' },
    });
  });

  it('refuses a leaf that has no text', () => {
    expect(faultsOf(() => toXml({ a: [() => 1] }))).toEqual(['invalid_type a.0']);
  });

  it('is well-formed and loses nothing, whatever the keys and text', () => {
    const pieces = [
      ...'a <>&"\'\r\n\t\0\x85\uffff:?!',
      ']]>',
      '&amp;',
      '--',
      '\ud800',
      'xmlns',
      'xml',
    ];
    const text = fc.oneof(awkwardText, fc.string({ unit: fc.constantFrom(...pieces) }));
    fc.assert(
      fc.property(dataOf(fc.option(text), text), text, (data, root) => {
        const element = parse(toXml(data, { root }));
        expect([keyOf(element), dataIn(element)]).toEqual([root, data]);
      }),
    );
  });
});
