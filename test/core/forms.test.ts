import { Transform } from 'class-transformer';
import { bindForm, bindQuery, bindRequest, encode, field, model, t, toForm } from 'fieldtag';
import qs from 'qs';
import { describe, expect, test } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';

class Line {
  @field(String) sku!: string;
  @field('unit_price', Number) price = 0;
}
class Order {
  @field(Line, { optional: true }) best_line?: Line;
  @field([Line]) items!: Line[];
  @field([String], { tags: { form: 'tag' } }) labels!: string[];
  @field(Boolean) gift = true;
  @field(Number, { optional: true }) qty?: number;
  @field(Date, { nullable: true, optional: true }) due?: Date | null;
  @field(File, { optional: true }) scan?: File;
  @field(t.record(String), { optional: true }) mime?: Record<string, string>;
}

describe('keys', () => {
  test.each([
    'best_line[unit_price]',
    'best_line.unit_price',
    'best_line_unit_price',
    'BEST_LINE_Unit_Price',
    'best_line%5Bunit_price%5D',
  ])('%s nests', (key) => {
    expect(bindForm(Order, `best_line.sku=a&${key}=2`).best_line).toEqual({ sku: 'a', price: 2 });
  });

  test.each(['items[0][sku]', 'items[0].sku', 'items.0.sku', 'items_0_sku', 'items.0[sku]'])(
    '%s is an item',
    (key) => {
      expect(bindForm(Order, `${key}=a`).items).toEqual([{ sku: 'a', price: 0 }]);
    },
  );

  test.each([
    ['tag=a&tag=b', ['a', 'b']],
    ['tag[]=a&tag[]=b', ['a', 'b']],
    ['tag[10]=b&tag[9]=a&tag[4000000000]=c', ['a', 'b', 'c']],
    ['tag=b&tag[0]=a&tag[]=c', ['a', 'b', 'c']],
    ['tag=a', ['a']],
    ['tag=', []],
    ['tag[]=', ['']],
  ])('%s is a list', (text, labels) => {
    expect(bindForm(Order, text).labels).toEqual(labels);
  });

  test('an exact name wins, in either order', () => {
    expect(bindForm(Order, 'QTY=1&qty=2').qty).toBe(2);
    expect(bindForm(Order, 'qty=2&QTY=1').qty).toBe(2);
    expect(bindForm(Order, 'QTY=1', { ignoreCase: false }).qty).toBeUndefined();
  });

  test("a record's keys keep their case and their dots", () => {
    expect(bindForm(Order, 'mime[tar.gz]=a&MIME.Tar.GZ=b').mime).toEqual({
      'tar.gz': 'a',
      'Tar.GZ': 'b',
    });
  });

  test.each([
    ['items[5][sku]=a&items[5][unit_price]=x', 'invalid_type items.5.unit_price'],
    ['Items[0][SKU]=a&Items[0][Unit_price]=x', 'invalid_type Items.0.Unit_price'],
    ['qty=1&qty=2', 'duplicate_key qty'],
    ['qty[x]=1', 'invalid_type qty'],
    ['items[sku]=a', 'invalid_type items'],
    ['items[][sku]=a', 'syntax items'],
    ['best_line=a&best_line[sku]=b', 'conflict best_line'],
    ['scan=name.png', 'invalid_type scan'],
    ['due[$json]={', 'syntax due'],
  ])('%s is %s', (text, fault) => {
    expect(faultsOf(() => bindForm(Order, text))).toContain(fault);
  });

  test('unknown keys are ignored, or named', () => {
    const text = '_csrf=t&qty_unit=kg&items[0][sku]=a&items[0][skew]=b';
    expect(bindForm(Order, text).items).toHaveLength(1);
    expect(faultsOf(() => bindForm(Order, text, { unknown: 'error' }))).toEqual([
      'unknown_key items.0.skew',
      'unknown_key _csrf',
      'unknown_key qty_unit',
    ]);
  });

  test('variants may give one name different types', () => {
    class Single {
      @field(Line) data!: Line;
    }
    class Several {
      @field([Order]) data!: Order[];
    }
    const type = t.tagged('kind', { single: Single, several: Several });
    expect(bindForm(type, 'kind=single&data_sku=a').data).toEqual({ sku: 'a', price: 0 });
    expect(bindForm(type, 'kind=several&data_0_QTY=2').data).toMatchObject([{ qty: 2 }]);
  });

  test('variants, paths, flattened models and rest are reached', () => {
    class Disc {
      @field(Number) inner_radius!: number;
    }
    class Search {
      @field(t.tagged('kind', { disc: Disc })) shape!: Disc;
      @field(t.int, { path: 'page.size' }) size!: number;
      @field(Line, { flatten: true }) line!: Line;
      @field(t.record(String), { rest: true }) other!: Record<string, string>;
    }
    expect(
      bindQuery(Search, '?shape_inner_radius=1&shape_kind=disc&page[size]=2&sku=a&utm.source=b'),
    ).toEqual({
      shape: { inner_radius: 1 },
      size: 2,
      line: { sku: 'a', price: 0 },
      other: { 'utm.source': 'b' },
    });
  });
});

describe('values', () => {
  test('a checkbox and its hidden twin, and a repeat that agrees', () => {
    expect(bindForm(Order, 'gift=0&gift=on').gift).toBe(true);
    expect(bindForm(Order, 'gift=on&gift=0').gift).toBe(true);
    expect(bindForm(Order, 'gift=0&gift=').gift).toBe(false);
    expect(bindForm(Order, 'qty=1&qty=1.0').qty).toBe(1);
  });

  test('a blank is null if nullable, else absent', () => {
    expect(bindForm(Order, 'qty=+&due=')).toMatchObject({ qty: undefined, due: null });
  });

  test('only a form takes what is missing for unticked', () => {
    expect(bindForm(Order, '')).toMatchObject({ gift: false, items: [], labels: [] });
    expect(faultsOf(() => bindQuery(Order, ''))).toEqual(['required items', 'required tag']);
    expect(bindQuery(Order, 'items[0][sku]=a&tag=b').gift).toBe(true);
  });

  test('a nested model of nothing but unticked boxes is built', () => {
    class Prefs {
      @field(Boolean) news = true;
    }
    class Account {
      @field(Prefs) prefs = new Prefs();
    }
    expect(bindForm(Account, '').prefs.news).toBe(false);
  });

  test('a separator splits each repeat', () => {
    class Filter {
      @field(t.set(t.int), { separator: ',' }) ids!: Set<number>;
    }
    expect(bindQuery(Filter, 'ids=1, 2,&ids=3').ids).toEqual(new Set([1, 2, 3]));
  });

  test('a file is kept, and an unused input is absent', () => {
    const form = new FormData();
    form.set('scan', new File([], ''));
    expect(bindForm(Order, form).scan).toBeUndefined();
    form.set('scan', new File([], 'empty.txt'));
    expect(bindForm(Order, form).scan!.name).toBe('empty.txt');
  });
});

describe('kinds of input', () => {
  const text = 'best_line_sku=b&items[0][sku]=a&items[30][sku]=z&tag=x&tag=y&gift=on&mime[a.b]=c';
  const flat = { ...Object.fromEntries(new URLSearchParams(text)), tag: ['x', 'y'] };

  test.each([
    ['URLSearchParams', new URLSearchParams(text)],
    ['a flat object', flat],
    ['what qs makes', qs.parse(text)],
    ['an object with no prototype', qs.parse(text, { plainObjects: true })],
  ])('%s binds like the text', (_, input) => {
    const before = JSON.stringify(input);
    expect(bindForm(Order, input)).toStrictEqual(bindForm(Order, text));
    expect(JSON.stringify(input)).toBe(before);
  });

  test('a record whose numeric keys a parser has lost is refused, not renumbered', () => {
    class Stock {
      @field(t.record(Line)) lines!: Record<string, Line>;
    }
    expect(faultsOf(() => bindForm(Stock, qs.parse('lines[7][sku]=a')))).toEqual([
      'invalid_type lines',
    ]);
  });

  test('no input at all is not an emptied form', () => {
    expect(faultsOf(() => bindForm(Order, undefined as any))).toEqual(['required']);
  });
});

describe('toForm', () => {
  test('writes what a browser would send', () => {
    const order = bindForm(Order, 'items[0][sku]=a&tag=x&tag=y&due=');
    expect(decodeURIComponent(toForm(order).toString())).toBe(
      'items[0][sku]=a&items[0][unit_price]=0&tag=x&tag=y&gift=false&due=',
    );
  });

  test('falls back on JSON for what text cannot say', () => {
    class Odd {
      @field(String, { nullable: true }) note: string | null = null;
      @field([Number], { optional: true }) sizes?: number[] = [];
      @field(t.union(Number, String)) code: number | string = '5';
    }
    const form = toForm(new Odd());
    expect([...form]).toEqual([
      ['note[$json]', 'null'],
      ['sizes[$json]', '[]'],
      ['code[$json]', '"5"'],
    ]);
    expect(encode(bindForm(Odd, qs.parse(form.toString())))).toEqual({
      note: null,
      sizes: [],
      code: '5',
    });
  });
});

describe('an image button', () => {
  class Row {
    @field(Boolean) remove = false;
  }
  class Point {
    @field(Number) x!: number;
    @field(Number) y!: number;
  }
  class Page {
    @field(Boolean, { optional: true }) save?: boolean;
    @field(String, { optional: true }) go?: string;
    @field([Row], { optional: true }) rows?: Row[];
    @field(t.record(Boolean), { optional: true }) drop?: Record<string, boolean>;
    @field(Point, { optional: true }) map?: Point;
  }

  test.each([
    ['save.x=0&save.y=0', { save: true }],
    ['save=false&Save.x=3.5&Save.y=-1', { save: true }],
    ['go.x=3&go.y=4', { go: '' }],
    ['go.x=3&go.y=4&go=Next', { go: 'Next' }],
    ['rows[0][remove].x=3&rows[0][remove].y=4', { rows: [{ remove: true }] }],
    ['drop[7].x=3&drop[7].y=4', { drop: { 7: true } }],
    ['drop.a.x=1', { drop: { 'a.x': true } }],
    ['map.x=3&map.y=4', { map: { x: 3, y: 4 } }],
  ])('%s', (text, page) => {
    for (const input of [text, Object.fromEntries(new URLSearchParams(text))]) {
      expect(bindForm(Page, input, { unknown: 'error' })).toEqual(page);
    }
  });

  test('is not pressed by what is no coordinate', () => {
    expect(() => bindForm(Page, 'save.x=no')).toThrow('save');
  });
});

test('an upload loses the folders in its name, and the form is left as it was', async () => {
  class Upload {
    @field([File]) files!: File[];
  }
  const file = new File(['a'], '../../x.txt', { type: 'text/csv' });
  const form = new FormData();
  form.set('files', file);
  for (const input of [form, { files: [file] }]) {
    const bound = bindForm(Upload, input).files[0]!;
    expect([bound.name, bound.type, await bound.text()]).toEqual(['x.txt', 'text/csv', 'a']);
  }
  expect((form.get('files') as File).name).toBe('../../x.txt');
});

test('JSON under a key keeps to the limits, before it is parsed', () => {
  class Box {
    @field(t.unknown) x: unknown;
  }
  const issuesIn = (text: string) => issuesOf(() => bindForm(Box, text));
  expect(issuesIn(`x[$json]=${'['.repeat(300)}`)).toMatchObject([{ limit: 'depth', path: ['x'] }]);
  const half = `[${'[],'.repeat(600_000)}0]`;
  expect(issuesIn(`x[a][$json]=${half}&x[b][$json]=${half}`)).toMatchObject([
    { limit: 'bytes', path: ['x', 'b'] },
  ]);
});

describe('keys that were not sent are not made up', () => {
  class Pair {
    @field(Number) a!: number;
    @field(Number) b!: number;
  }
  class Typed {
    @field(Pair) x!: Pair;
  }
  class Untyped {
    @field(t.unknown) x: unknown;
  }
  const asIs = t.custom({ decode: (input) => input, encode: (value) => value });

  test.each([
    ['t.unknown', t.union(Typed, t.unknown)],
    ['a record', t.union(Typed, t.record(t.record(String)))],
    ['t.custom', t.union(Typed, asIs)],
    ['a variant', t.tagged('kind', { typed: Typed, untyped: Untyped })],
  ])('for %s beside a model', (name, type) => {
    const tag = name === 'a variant' ? '&kind=untyped' : '';
    expect((bindForm(type, `x[b]=1${tag}`) as Untyped).x).toStrictEqual({ b: '1' });
  });

  test('for a @Transform', () => {
    class Seen {
      @field(Number, { optional: true }) a?: number;
      @field(String) @Transform(({ obj }) => Object.keys(obj).join()) keys!: string;
      @field(Number) b!: number;
    }
    expect(bindForm(Seen, 'b=1&keys=x').keys).toBe('b,keys');
  });
});

describe('a form for a stored row', () => {
  @model({ key: 'id' })
  class Author {
    @field(t.int) id!: number;
    @field(String) name = '';
  }
  class Book {
    @field(Author, { ref: true }) author!: Author;
    @field(Date, { optional: true }) due?: Date;
  }
  const author = Object.assign(new Author(), { id: 2, name: 'Jo' });

  test('has the key of a ref, and no null that would be refused', () => {
    expect(String(toForm(Object.assign(new Book(), { author, due: null })))).toBe('author=2');
  });

  test('waits for resolve', async () => {
    const resolve = async (_: unknown, key: unknown) => (key === 2 ? author : undefined);
    const post = (text: string) =>
      new Request('http://localhost/', { method: 'POST', body: new URLSearchParams(text) });
    expect((await bindForm(Book, 'author=2', { resolve, async: true })).author).toBe(author);
    expect((await bindRequest(Book, post('author=2'), { resolve })).author).toBe(author);
    await expect(bindRequest(Book, post('author=3'), { resolve })).rejects.toMatchObject({
      issues: [{ code: 'invalid_value', path: ['author'] }],
    });
  });
});

test.each([
  ['a list of more items than a form may have fields', { a: Array(10_001).fill(1) }],
  ['a list under an overlong key', { ['k'.repeat(2000)]: [1, 2, 3] }],
])('toForm writes %s as one field', (_, counts) => {
  class Stock {
    @field(t.record([Number])) counts = counts as Record<string, number[]>;
  }
  const form = toForm(new Stock());
  expect([...form.keys()]).toEqual([`counts[${Object.keys(counts)[0]}][$json]`]);
  expect(bindForm(Stock, form).counts).toEqual(counts);
});
