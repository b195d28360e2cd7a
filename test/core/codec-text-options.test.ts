import { MaxLength } from 'class-validator';
import { describe, expect, test } from 'vitest';
import { attempt, bindForm, bindQuery, decode, field, model, t } from 'fieldtag';

const faults = (job: () => unknown) =>
  attempt(job).error?.issues.map(({ path, code }) => `${path.join('.')} ${code}`);
const absent = { blank: 'absent' } as const;

class Part {
  @field(String) name!: string;
}
class Row {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) sku!: string;
  @field(t.int, { optional: true }) count?: number;
  @field(Boolean) gift!: boolean;
  @field(File, { optional: true }) photo?: File;
  @field([Part]) parts!: Part[];
}
class Remark {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String, { optional: true }) text?: string;
  @field(Boolean) done!: boolean;
  @field([Part]) parts!: Part[];
}
class Order {
  @field([Row]) rows!: Row[];
  @field([Remark]) remarks!: Remark[];
}

describe('blank', () => {
  class Person {
    @field(String) name!: string;
    @field(String) city = 'Oslo';
    @field(String, { nullable: true }) note!: string | null;
    @field(t.union(Number, String), { optional: true }) code?: number | string;
    @field([String]) tags!: string[];
    @field(t.record(String)) labels = {};
  }
  const form = 'city=&note=+&code=&tags=a&tags=&labels[x]=&labels[y]=1';

  test('a blank String is as any other blank', () => {
    expect(bindForm(Person, `name=+Jo&${form}`, absent)).toEqual({
      name: ' Jo',
      city: 'Oslo',
      note: null,
      tags: ['a'],
      labels: { y: '1' },
    });
    expect(faults(() => bindForm(Person, `name=&${form}`, absent))).toEqual(['name required']);
    expect(bindForm(Person, `name=&${form}`)).toMatchObject({ name: '', tags: ['a', ''] });
  });

  test('it holds under coerce, and not for strict input', () => {
    expect(decode([String], ['', 'a'], { ...absent, coerce: true })).toEqual(['a']);
    expect(decode([String], ['', 'a'], absent)).toEqual(['', 'a']);
    expect(bindForm(Person, 'name[$json]=""&note=', absent).name).toBe('');
  });

  test('the field wins, then the call, then the model, which reaches nested models', () => {
    class Inner {
      @field(String) text = '-';
    }
    @model(absent)
    class Outer {
      @field(String) plain = '-';
      @field(String, { blank: 'keep' }) kept = '-';
      @field(String, absent) dropped = '-';
      @field(Inner) inner!: Inner;
    }
    const values = (options?: { blank: 'absent' | 'keep' }) => {
      const { plain, kept, dropped, inner } = bindForm(
        Outer,
        'plain=&kept=&dropped=&inner.text=',
        options,
      );
      return [plain, kept, dropped, inner.text];
    };
    expect(values()).toEqual(['-', '', '-', '-']);
    expect(values(absent)).toEqual(['-', '', '-', '-']);
    expect(values({ blank: 'keep' })).toEqual(['', '', '-', '']);
  });

  test('a spare row goes, with its unticked box, unused file input and spare rows', () => {
    const data = new FormData();
    for (const [key, value] of new URLSearchParams(
      'rows[0][sku]=&rows[0][gift]=0&rows[0][parts][0][name]=&rows[1][sku]=a',
    ))
      data.append(key, value);
    data.append('rows[0][photo]', new File([], ''));
    expect(bindForm(Order, data, absent).rows).toEqual([{ sku: 'a', gift: false, parts: [] }]);
  });

  test('later rows keep the index that was sent', () => {
    const form = 'rows[0][sku]=&rows[1][sku]=&rows[1][count]=2&rows[4][sku]=&rows[4][gift]=on';
    expect(faults(() => bindForm(Order, form, absent))).toEqual([
      'rows.1.sku required',
      'rows.4.sku required',
    ]);
  });

  test('a row with an id or a false goes only if a required field was emptied', () => {
    const remarks =
      'remarks[0][id]=1&remarks[1][id]=2&remarks[1][text]=&remarks[1][parts][0][name]=&remarks[2][done]=false&remarks[3][text]=';
    const order = bindForm(Order, `rows[0][id]=7&rows[0][sku]=&${remarks}`, absent);
    expect([order.rows.length, order.remarks.length]).toEqual([0, 3]);
    expect(faults(() => bindForm(Order, 'rows[0][id]=7', absent))).toEqual(['rows.0.sku required']);
  });

  test('a tag does not fill a row', () => {
    const rows = [t.tagged('kind', { part: Part })] as const;
    expect(bindForm(rows, '0[kind]=part&0[name]=&1[kind]=part&1[name]=a', absent)).toEqual([
      { name: 'a' },
    ]);
  });

  test('a blank section is absent or null, unless it is required', () => {
    class Sections {
      @field(Part, { optional: true }) optional?: Part;
      @field(Part, { nullable: true }) nullable!: Part | null;
      @field(Part, { optional: true, flatten: true }) flat?: Part;
      @field(Part) required!: Part;
    }
    const form = 'optional.name=&nullable.name=&name=&required.name=';
    expect(bindForm(Sections, `${form}a`, absent)).toEqual({
      nullable: null,
      required: { name: 'a' },
    });
    expect(faults(() => bindForm(Sections, form, absent))).toEqual(['required.name required']);
  });
});

test('repeated: the last value wins', () => {
  class Search {
    @field(t.int) page = 1;
    @field(t.union(Number, Boolean), { optional: true }) level?: number | boolean;
    @field(String, { repeated: 'error' }) sort = '';
    @field([String]) tags: string[] = [];
  }
  const last = { repeated: 'last' } as const;
  expect(bindQuery(Search, 'page=x&page=3&level=1&level=&tags=a&tags=b', last)).toEqual({
    page: 3,
    sort: '',
    tags: ['a', 'b'],
  });
  expect(faults(() => bindQuery(Search, 'sort=a&sort=b', last))).toHaveLength(1);
  expect(faults(() => bindQuery(Search, 'page=2&page=3'))).toHaveLength(1);
});

test('lineBreaks: constraints see LF', () => {
  class Post {
    @field(String) @MaxLength(3) body!: string;
  }
  expect(bindForm(Post, 'body=a%0D%0Ab', { lineBreaks: 'lf' }).body).toBe('a\nb');
  expect(faults(() => bindForm(Post, 'body=a%0D%0Ab'))).toEqual(['body constraint']);
});

test('a misspelled value is a mistake', () => {
  expect(() => bindForm(Part, '', { blank: 'drop' as never })).toThrow(
    `The option blank is 'keep' or 'absent'`,
  );
});

test('separator reaches the lists of a record', () => {
  class Sparse {
    @field(t.record([String]), { separator: ',' }) fields!: Record<string, string[]>;
  }
  expect(bindQuery(Sparse, 'fields[books]=a,b&fields[people]=c').fields).toEqual({
    books: ['a', 'b'],
    people: ['c'],
  });
});

test('decode drops ignoreKeys, and leaves its input alone', () => {
  const input = Object.freeze({ name: 'a', _csrf: 'x' });
  expect(decode(Part, input, { unknown: 'error', ignoreKeys: ['_csrf'] })).toEqual({ name: 'a' });
});
