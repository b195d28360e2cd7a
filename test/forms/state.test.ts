import { Exclude } from 'class-transformer';
import { IsEmail, IsInt, IsOptional, MaxLength, Min, MinLength } from 'class-validator';
import { attempt, decode, field, formState, model, patch, t } from 'fieldtag';
import { expect, expectTypeOf, test } from 'vitest';
import { submit } from './submit.js';

class Item {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) sku!: string;
  @field(t.int) @Min(1) qty = 1;
}
class Address {
  @field(String) city!: string;
  @field(t.enum(['de', 'no'])) country = 'de';
}
class Card {
  @field(String) holder!: string;
  @field(String, { writeOnly: true, optional: true }) code?: string;
}
class Transfer {
  @field(String) iban!: string;
}
class Order {
  @field(String) @MaxLength(5) title = 'New';
  @field([Item], { mergeBy: 'id' }) items: Item[] = [];
  @field(Address, { nullable: true }) address: Address | null = null;
  @field(t.tagged('kind', { card: Card, transfer: Transfer }), { optional: true }) pay?:
    Card | Transfer;
  @field([t.int]) days: number[] = [];
  @field(Boolean) gift = true;
  @field(String, { writeOnly: true, optional: true }) @MinLength(8) password?: string;
  @field(String, { groups: ['admin'], optional: true }) remark?: string;
  @field(File, { optional: true }) scan?: File;
}

const ITEMS = [
  { id: 7, sku: 'a', qty: 2 },
  { id: 8, sku: 'b', qty: 3 },
];
const stored = (more = {}) =>
  decode(Order, { items: ITEMS, ...more }, { trusted: true, groups: ['admin'] });
const post = (body: BodyInit, headers = {}) =>
  new Request('http://localhost/', { method: 'POST', body, headers });

test('an empty form has the defaults, and neither data nor errors', () => {
  const form = formState(Order);
  expect(form).toMatchObject({ data: undefined, error: undefined });
  expect(form.toJSON()).toEqual({
    values: { title: 'New', address: '', gift: 'true' },
    errors: {},
  });
  expect(form.rows('items')).toEqual([]);
});

test('an untouched form, with a spare row and an unused section, changes nothing', () => {
  const order = stored({ password: 'long enough' });
  const form = formState(Order, order);
  const rows = form.rows('items', { spare: 1 });
  expect(rows).toEqual(['items[0]', 'items[1]', 'items[2]']);
  const inputs = rows.flatMap((row) => ['id', 'sku', 'qty'].map((name) => `${row}.${name}`));
  const sent = submit(form, [
    ...inputs,
    'title',
    'gift',
    'password',
    'address.city',
    'address.country',
    'pay.kind',
    'pay.iban',
  ]);
  sent.append('_csrf', 'token');
  const { data, errors } = formState(Order, sent, { unknown: 'error', ignoreKeys: ['_csrf'] });
  expect(errors).toEqual({});
  expect(patch(order, data, { arrays: 'sync' })).toEqual([]);
});

test('rows keep their ids when others are emptied, moved or added', () => {
  const order = stored();
  const second = order.items[1];
  const { data } = formState(
    Order,
    'items[n1][sku]=c&items[1][id]=8&items[1][sku]=B&items[1][qty]=3&items[0][id]=7&items[0][sku]=&items[0][qty]=',
  );
  patch(order, data, { arrays: 'sync' });
  expect(order.items).toEqual([
    { sku: 'c', qty: 1 },
    { id: 8, sku: 'B', qty: 3 },
  ]);
  expect(order.items[1]).toBe(second);
});

test('only the inputs of a part that is in use are required', () => {
  const form = formState(Order, stored({ pay: { kind: 'card', holder: 'Jo' } }));
  const paths = [
    'items[1].sku',
    'items[2].sku',
    'address.city',
    'pay.kind',
    'pay.holder',
    'pay.iban',
    'title',
  ];
  expect(paths.filter((path) => form.control(path).required)).toEqual([
    'items[1].sku',
    'pay.kind',
    'pay.holder',
  ]);
  expect(form.control('pay.kind')).toMatchObject({
    type: 'select',
    value: 'card',
    options: ['card', 'transfer'],
  });
});

test('errors stand under the names that were sent, past blank rows and gaps', () => {
  const form = formState(
    Order,
    'items[0][sku]=&Items.5.sku=x&Items.5.QTY=0&items[7][qty]=2&days[]=1&days[]=soon',
  );
  expect(Object.keys(form.errors)).toEqual(['Items.5.QTY', 'items[7][sku]', 'days[]']);
  expect(form.values).toMatchObject({ 'Items.5.QTY': '0', 'days[]': ['1', 'soon'] });
  expect(form.rows('items')).toEqual(['items[0]', 'items[5]', 'items[7]']);
  expect(form.rows('items', { spare: 1 }).at(-1)).toBe('items[8]');
  expect(form.control('items[5].qty').errors).toEqual(['qty must not be less than 1']);
  expect(form.control('items').errors).toEqual([]);
  expect(form.rows('days').map((row) => form.control(row))).toMatchObject([
    { name: 'days[0]', value: '1', errors: [] },
    { name: 'days[1]', value: 'soon', errors: form.errors['days[]'] },
  ]);
  expect(form.control('gift').checked).toBe(false);
});

test('rows under generated keys come back under them', () => {
  const form = formState(Order, { items: { k9: { sku: 'a', qty: 'x' }, k1: { sku: 'b' } } });
  expect(form.rows('items')).toEqual(['items[k9]', 'items[k1]']);
  expect(Object.keys(form.errors)).toEqual(['items[k9][qty]']);
  expect(form.control('items[k9].qty')).toMatchObject({ name: 'items[k9][qty]', value: 'x' });
});

test('a line break counts as one character, and comes back as typed', () => {
  const form = formState(Order, { title: 'ab\r\ncd' });
  expect([form.data?.title, form.values.title]).toEqual(['ab\ncd', 'ab\r\ncd']);
});

test("the defaults yield to the model's options, and those to the call's", () => {
  @model({ blank: 'keep' })
  class Note {
    @field(String) text!: string;
  }
  expect(formState(Note, 'text=').data).toEqual({ text: '' });
  expect(formState(Note).control('text').required).toBeUndefined();
  expect(formState(Note, 'text=', { blank: 'absent' }).error?.issues).toMatchObject([
    { code: 'required' },
  ]);
});

test.each([
  'password=secret&PASSWORD=secret&password[]=secret&password[$json]="secret"&password.x=secret',
  'pay.kind=transfer&pay_code=secret',
  'pay[$json]={"kind":"card","code":"secret"}',
  '[$json]={"password":"secret"}',
  '{"password":"secret"}',
  'remark=secret&confirmation=secret&scan=secret.txt',
  { pay: { code: ['secret'] }, password: { a: 'secret' } },
  stored({
    password: 'secret one',
    remark: 'secret',
    pay: { kind: 'card', holder: 'Jo', code: 'secret' },
  }),
])('nothing hidden comes back from %j', (source) => {
  for (const trusted of [false, true]) {
    const form = formState(Order, source, { trusted });
    const controls = ['', 'password', 'pay', 'pay.code', 'scan'].map(form.control);
    expect(JSON.stringify([form, controls])).not.toContain('secret');
  }
});

test("what the source's own class hides is not shown by the form's", () => {
  class Account {
    @field(String) title = 'Jo';
    @field(String) @Exclude() remark = 'secret';
  }
  const { values } = formState(Order, new Account(), { groups: ['admin'] });
  expect(values.title).toBe('Jo');
  expect(values).not.toHaveProperty('remark');
});

test('a class with only constraints has controls too', () => {
  class Signup {
    @IsEmail() email!: string;
    @IsOptional() @IsInt() @Min(18) age?: number;
  }
  const { control } = formState(Signup, 'email=jo&age=');
  expect(control('email')).toMatchObject({
    type: 'email',
    required: true,
    errors: ['email must be an email'],
  });
  expect(control('age')).toEqual({
    name: 'age',
    type: 'number',
    value: '',
    min: 18,
    step: 1,
    errors: [],
  });
});

test('an object that leads back to itself is shown once', () => {
  class Person {
    @field(String) name = 'Jo';
    @field(() => Person, { optional: true }) partner?: Person;
  }
  const [jo, al] = [new Person(), new Person()];
  [jo.partner, al.partner, al.name] = [al, jo, 'Al'];
  expect(formState(Person, jo).values).toEqual({ name: 'Jo', 'partner[name]': 'Al' });
});

test('withErrors puts later faults beside their inputs', () => {
  const form = formState(Order, 'title=a&items[0][sku]=&items[3][id]=99&items[3][sku]=x');
  const { error } = attempt(() => patch(stored(), form.data, { arrays: 'sync' }));
  const refused = form.withErrors(error!).withErrors({ title: 'is taken', '': ['Try again'] });
  expect(refused.errors).toEqual({
    'items[3][id]': [error!.issues[0]!.message],
    title: ['is taken'],
    '': ['Try again'],
  });
  expect(refused.control('title')).toMatchObject({ value: 'a', errors: ['is taken'] });
  expect([refused.data, refused.error?.issues.length, form.error]).toEqual([
    undefined,
    3,
    undefined,
  ]);
});

test('a Request gives a promise, whatever its body is', async () => {
  const body = new FormData();
  body.append('title', 'a');
  body.append('scan', new File(['x'], 'a.txt'));
  const pending = formState(Order, post(body));
  expectTypeOf(pending).resolves.toHaveProperty('data').toEqualTypeOf<Order | undefined>();
  expect(await pending).toMatchObject({ data: { title: 'a', scan: { name: 'a.txt' } } });
  expect((await pending).values).toEqual({ title: 'a' });

  const json = await formState(
    Order,
    post('{"items":[{"sku":"a","qty":0}]}', { 'content-type': 'application/json' }),
  );
  expect(json.control('items[0].qty')).toMatchObject({ value: '0', errors: [expect.any(String)] });
  expect((await formState(Order, new Request('http://localhost/?title=q'))).data?.title).toBe('q');
  const refused = await formState(Order, post('words'), { message: () => 'Nein' });
  expect(refused.errors).toEqual({ '': ['Nein'] });
});

test('resolve may answer later', async () => {
  @model({ key: 'id' })
  class Shop {
    @field(t.int) id = 1;
  }
  class Visit {
    @field(Shop, { ref: true }) shop!: Shop;
  }
  const shop = new Shop();
  const resolve = async (_: unknown, id: unknown) => (id === 1 ? shop : undefined);
  expect((await formState(Visit, 'shop=1', { resolve, async: true })).data?.shop).toBe(shop);
  const refused = await formState(Visit, post(new URLSearchParams('shop=2')), { resolve });
  expect(refused.control('shop')).toMatchObject({ value: '2', errors: [expect.any(String)] });
});

test('bad input of any kind is an error, and is never thrown', () => {
  const cyclic: any = {};
  cyclic.address = cyclic.pay = cyclic;
  const inputs = [
    7,
    [],
    cyclic,
    'a=1&'.repeat(20_000),
    `days${'[0]'.repeat(999)}=1`,
    'items[][sku]=a',
    'title=a&title[x]=b',
    'days[$json]=[',
  ];
  for (const input of inputs) {
    const form = formState(Order, input);
    expect(Object.values(form.errors).flat()).toEqual(
      form.error!.issues.map(({ message }) => message),
    );
  }
  const { errors, values } = formState(Order, '__proto__[a]=1&constructor=2&address.town=x', {
    unknown: 'error',
  });
  expect(Object.keys(errors)).toEqual(expect.arrayContaining(['constructor', 'address.town']));
  expect(values).toEqual({});
});

test('JSON in a field comes back as typed, but for its secrets', () => {
  class Wallet {
    @field(t.json(Card)) card!: Card;
    @field(t.json([t.int])) days!: number[];
  }
  const form = formState(Wallet, { card: '{"holder":7,"code":"secret"}', days: '[1, ' });
  expect(form.values).toEqual({ card: '{"holder":7}', days: '[1, ' });
  expect(Object.keys(form.errors)).toEqual(['card', 'days']);
  expect(form.control('card').errors).toEqual(form.errors.card);
});

test('text that opens like JSON comes back, though another variant has a secret under its name', () => {
  class Note {
    @field(String) body!: string;
  }
  class Payment {
    @field(Card) body!: Card;
  }
  class Post {
    @field(t.tagged('kind', { note: Note, payment: Payment })) part!: object;
  }
  const { values } = formState(Post, 'part[kind]=note&part[body]=[draft');
  expect(values['part[body]']).toBe('[draft');
  const paid = formState(Post, 'part[kind]=payment&part[body]={"code":"secret"}');
  expect(JSON.stringify(paid)).not.toContain('secret');
});
