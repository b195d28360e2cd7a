import { afterEach, beforeEach, expect, test } from 'vitest';
import { json, send, typed, urlencoded } from './support/http.js';
import { startOrders, type OrdersApp } from './support/orders.js';

let app: OrdersApp;
beforeEach(async () => void (app = await startOrders()));
afterEach(() => app.close());

const patchOrder = (changes: unknown) => send(app, '/api/orders/1', json(changes, 'PATCH'));
const columnsWritten = () =>
  app.writes.flatMap((sql) => {
    const table = /"(\w+)"/.exec(sql)![1];
    return [...sql.split(' WHERE ')[0]!.matchAll(/"(\w+)" =/g)].map(
      ([, name]) => `${table}.${name}`,
    );
  });

test.each([
  [{ status: 'packed', giftWrap: true }, ['status'], ['orders.status']],
  [
    { giftWrap: false, deliverOn: null },
    ['giftWrap', 'deliverOn'],
    ['orders.giftWrap', 'orders.deliverOn'],
  ],
  [{ customer: 2 }, ['customer'], ['orders.customerId']],
  [{ items: [{ id: 2, quantity: 2 }] }, ['items.1.quantity'], ['items.quantity']],
])('the patch %j writes only the changed columns', async (changes, changed, columns) => {
  expect((await patchOrder(changes)).body.changed).toEqual(changed);
  expect(columnsWritten()).toEqual(columns);
  expect(app.writes).toHaveLength(1);
});

test('a patch keeps the items that it does not name, and answers with what is stored', async () => {
  const items = [
    { id: 2, quantity: 2 },
    { sku: 'CUP', quantity: 6 },
  ];
  const { body } = await patchOrder({ customer: 2, items });
  const stored = [
    { id: 1, sku: 'SENCHA-100', quantity: 4, picked: 0 },
    { id: 2, sku: 'POT-IRON', quantity: 2, picked: 1 },
    { id: 4, sku: 'CUP', quantity: 6, picked: 0 },
  ];
  expect((await app.stored(1)).items).toEqual(stored);
  expect(body.order).toEqual({
    id: 1,
    status: 'open',
    customer: { id: 2, name: 'Station Kiosk' },
    items: stored,
    units: 12,
    labels: ['fragile'],
    giftWrap: true,
    express: false,
    deliverOn: '2031-03-04T00:00:00.000Z',
    note: null,
    attachmentName: null,
  });
});

test("a form cannot take another order's item", async () => {
  const form = 'customer=1&items[0][id]=3&items[0][sku]=MINE&items[0][quantity]=1';
  const { status, body } = await send(app, '/orders/1', urlencoded(form));
  expect(status).toBe(400);
  expect(body).toContain('id="items[0][id]-error"');
  expect(app.writes).toEqual([]);
});

test('a German reader gets the form and its messages in German', async () => {
  const form = urlencoded('customer=9&items[4][sku]=CUP&items[4][quantity]=0&doorCode=hunter2');
  const { status, body } = await send(app, '/orders/1?lang=de', form);
  expect(status).toBe(400);
  expect(body).toContain('id="customer-error">Bitte aus der Liste wählen.');
  expect(body).toContain('id="items[4][quantity]-error">Bitte mindestens 1 eingeben.');
  expect(body).not.toContain('hunter2');
});

test('a patch that changes nothing writes nothing', async () => {
  const { body } = await patchOrder({ deliverOn: '2031-03-04', labels: ['fragile'] });
  expect(body.changed).toEqual([]);
  expect(app.writes).toEqual([]);
});

test.each([
  [{ customer: 9 }, 'invalid_value'],
  [{ items: [{ id: 2, quantity: 0 }] }, 'constraint'],
  [{ items: [{ id: 2, picked: 5 }] }, 'unknown_key'],
  [{ items: [{ sku: 'NEW' }] }, 'required'],
  [{ express: 'yes' }, 'invalid_type'],
  [{ id: 2 }, 'conflict'],
  [{ attachmentName: 'a' }, 'unknown_key'],
  [{ attachmentBytes: 'YQ==' }, 'unknown_key'],
])('the refused patch %j writes nothing, not even its good part', async (changes, code) => {
  const answer = await patchOrder({ status: 'packed', ...changes });
  expect(answer).toMatchObject({ status: 400, body: { issues: [{ code }] } });
  expect(app.writes).toEqual([]);
});

test.each([
  ['', [1, 2]],
  ['status=open,packed', [1]],
  ['express=yes', [2]],
  ['express=false', [1]],
  ['dueBy=2031-03-04', [1]],
  ['dueBy=2031-03-03', []],
  ['page=2', []],
])('the query "%s" finds the orders %j', async (query, ids) => {
  const { body } = await send(app, `/api/orders?${query}`);
  expect(body.map(({ id }: { id: number }) => id)).toEqual(ids);
});

test.each<[string, RequestInit | undefined, number]>([
  ['/api/orders?status=lost', undefined, 400],
  ['/orders/3', undefined, 404],
  ['/orders/1', json({}), 400],
  ['/orders/1', urlencoded('status=open'), 400],
  ['/api/orders/1', { ...typed('application/json', '{'), method: 'PATCH' }, 400],
  ['/api/orders/1', { ...typed('text/plain', 'a'), method: 'PATCH' }, 415],
])('a bad request to %s is refused', async (path, request, status) => {
  expect((await send(app, path, request)).status).toBe(status);
  expect(app.writes).toEqual([]);
});

test('a variable overrides the YAML configuration', async () => {
  await app.close();
  app = await startOrders({ ORDERS_PAGE_SIZE: '1' });
  expect((await send(app, '/api/orders?page=2')).body).toMatchObject([{ id: 2 }]);
  expect((await send(app, '/')).body).toContain('Harbour Tea');
});
