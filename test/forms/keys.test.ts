import { attempt, bindForm, bindQuery, field, SchemaError, t, toForm } from 'fieldtag';
import { expect, test } from 'vitest';

class Part {
  @field(t.int) size!: number;
}
class Row {
  @field(String) name!: string;
  @field([Part]) parts: Part[] = [];
}
class Table {
  @field([Row]) rows!: Row[];
  @field([t.int], { optional: true }) counts?: number[];
}

const namesIn = (input: string | object) => bindForm(Table, input).rows.map(({ name }) => name);
const pathsOf = (input: string) =>
  attempt(() => bindForm(Table, input)).error?.issues.map(({ path }) => path);

test.each([
  'rows[k9][name]=a&rows[k1][name]=b&rows[k5][name]=c',
  'rows.k9.name=a&rows[k1].name=b&rows[k9][parts][x][size]=1&Rows[k5][NAME]=c',
  'rows[7][name]=a&rows[new_1][name]=b&rows[2][name]=c',
  'rows[-1][name]=a&rows[-2][name]=b&rows[__proto__][name]=c',
  { rows: { k9: { name: 'a' }, k1: { name: 'b' }, k5: { name: 'c' } } },
])('rows under generated keys keep the order that they were sent in: %j', (input) => {
  expect(namesIn(input)).toEqual(['a', 'b', 'c']);
});

test('an issue has the generated keys in its path', () => {
  expect(pathsOf('rows[k9][name]=a&rows[k1][parts][p][size]=big')).toEqual([
    ['rows', 'k1', 'name'],
    ['rows', 'k1', 'parts', 'p', 'size'],
  ]);
});

test.each([
  ['rows[name]=a', 'rows'],
  ['rows[parts][0][size]=1', 'rows'],
  ['rows[k9]=a', 'rows'],
  ['counts[gt]=5', 'counts'],
])('%s has no generated key, and is refused', (input, name) => {
  expect(pathsOf(input)).toEqual([[name]]);
});

test('ignoreKeys lets these keys by, and no others', () => {
  const options = { unknown: 'error', ignoreKeys: ['_csrf', 'utm'] } as const;
  for (const input of ['_csrf=x&utm[source]=y', { _csrf: 'x', utm: { source: 'y' } }])
    expect(bindForm(Table, input, options)).toEqual({ rows: [] });
  const { error } = attempt(() =>
    bindQuery(Table, '_csrf=x&rows[0][name]=a&rows[0][_csrf]=x&csrf=y', options),
  );
  expect(Object.keys(error!.byField())).toEqual(['rows[0]._csrf', 'csrf']);
  expect(() => bindForm(Table, '', { ignoreKeys: '_csrf' as never })).toThrow(SchemaError);
});

test.each([
  ['counts[$json]=[]', []],
  ['counts[$json]=[]&counts=1&counts=2', [1, 2]],
  ['counts=1&counts[$json]=[]', [1]],
  ['counts[$json]=[]&counts[0]=1', [1]],
  ['counts=&counts[$json]=[]', []],
])('an empty list in JSON holds only if nothing fills it: %s', (input, counts) => {
  expect(bindForm(Table, input).counts).toEqual(counts);
});

test('toForm writes as JSON what the text options of a field would change', () => {
  class Section {
    @field(t.int, { nullable: true }) size: number | null = null;
  }
  class Note {
    @field(String, { blank: 'absent', path: 'head.title' }) title = '';
    @field([String], { lineBreaks: 'lf' }) lines = ['a\r\nb'];
    @field([Section], { blank: 'absent' }) sections = [new Section()];
    @field(String) plain = '';
  }
  const form = toForm(new Note());
  expect([...form.keys()]).toEqual([
    'head[title][$json]',
    'lines[0][$json]',
    'sections[0][$json]',
    'plain',
  ]);
  expect(bindForm(Note, form)).toEqual(new Note());
});

test("rest takes no part of a readOnly field's dotted name", () => {
  class Archive {
    @field('tar.id', t.int, { readOnly: true }) id = 1;
    @field(t.record(t.unknown), { rest: true }) rest = {};
  }
  const sent = 'tar.id=2&TAR.ID[0]=2&tar.idea=3';
  expect(bindForm(Archive, sent)).toEqual({ id: 1, rest: { tar: { idea: '3' } } });
});

test('rest takes no key under a readOnly field', () => {
  class Archive {
    @field(Part, { readOnly: true }) part = new Part();
    @field(t.record(String), { rest: true }) rest = {};
  }
  expect(bindForm(Archive, 'part[size]=2&part.size=2&parts[size]=3').rest).toEqual({
    'parts[size]': '3',
  });
});

test("a readOnly field's name is not taken for another's in a different letter case", () => {
  class Ticket {
    @field(t.int, { readOnly: true }) id = 1;
    @field('ID', String, { optional: true }) externalId?: string;
  }
  expect(bindForm(Ticket, 'id=2')).toEqual({ id: 1 });
  expect(bindForm(Ticket, 'Id=2')).toEqual({ id: 1, externalId: '2' });
});
