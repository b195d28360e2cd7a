import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { json, send } from '../frameworks/support/http.js';
import { startOrders, type OrdersApp } from '../frameworks/support/orders.js';
import { launchChromium } from './chromium.js';

const MARKUP = '"><img src=x onerror=alert(1)> & <b>';

let browser: Browser;
let page: Page;
let app: OrdersApp;

beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser.close());

beforeEach(async () => {
  app = await startOrders();
  page = await browser.newPage({
    viewport: { width: 820, height: 1000 },
    timezoneId: 'Asia/Tokyo',
  });
  await page.goto(`${app.url}/orders/1`);
});
afterEach(async () => {
  await page.close();
  await app.close();
});

const control = (label: string) => page.getByLabel(label, { exact: true });

async function save(name = 'Save') {
  await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()]);
}

/** As a browser that has no checks of its own would. */
async function saveUnchecked(name?: string) {
  await page.locator('form').evaluate((form: HTMLFormElement) => (form.noValidate = true));
  await save(name);
}

/** Changes the stored order, and opens its form anew. */
async function store(changes: object) {
  expect((await send(app, '/api/orders/1', json(changes, 'PATCH'))).status).toBe(200);
  app.writes.length = 0;
  await page.goto(`${app.url}/orders/1`);
}

/** The message that each marked control points to, by the control's label. */
function errorsShown() {
  return page
    .locator('[aria-invalid]')
    .evaluateAll((inputs: HTMLInputElement[]) =>
      Object.fromEntries(
        inputs.map((input) => [
          input.labels![0]!.textContent,
          document.getElementById(input.getAttribute('aria-describedby')!)!.textContent,
        ]),
      ),
    );
}

test.each([
  ['2031-03-04T23:30:00Z', '2031-03-05T00:30'],
  ['2031-07-04T08:15:42Z', '2031-07-04T10:15:42'],
  ['2031-07-04T08:15:42.120Z', '2031-07-04T10:15:42.120'],
  ['2031-10-26T00:30:00Z', '2031-10-26T02:30'],
  ['2031-10-26T01:30:00Z', '2031-10-26T02:30+01:00'],
])('an untouched form in Berlin, due at %s, writes nothing', async (deliverOn, shown) => {
  await store({
    deliverOn,
    labels: ['wholesale', 'fragile'],
    note: '\nRing twice.\n  Then wait. ',
    doorCode: 'sesame',
  });
  expect(await control('Deliver on').getAttribute('value')).toBe(shown);
  expect(await page.content()).not.toContain('sesame');
  await save();
  expect(page.url()).toBe(`${app.url}/`);
  expect(app.writes).toEqual([]);
});

test('a spare row is ignored, and a refusal adds no second one', async () => {
  await control('Quantity 1').fill('0');
  await saveUnchecked();
  await saveUnchecked();
  expect(await page.getByLabel('SKU').count()).toBe(3);
  await control('Quantity 1').fill('4');
  await save();
  expect(page.url()).toBe(`${app.url}/`);
  expect(app.writes).toEqual([]);
});

test.each([
  ['SKU 1', 'AB', false],
  ['SKU 1', 'ABC', true],
  ['New door code', '123', false],
  ['New door code', '1234', true],
  ['Quantity 1', '0', false],
  ['Quantity 1', '1', true],
  ['Quantity 1', '1.5', false],
  ['Quantity 1', '999', true],
  ['Quantity 1', '1000', false],
])('the browser and the server agree on %s = %s', async (label, text, isValid) => {
  await control(label).fill(text);
  expect(await control(label).evaluate((input: HTMLInputElement) => input.validity.valid)).toBe(
    isValid,
  );
  await saveUnchecked();
  expect(Object.keys(await errorsShown())).toEqual(isValid ? [] : [label]);
});

test.each([
  ['SKU 1', 'X', 40],
  ['Note', 'abc\n', 200],
])(
  'the server takes as long a %s as the browser does, and no longer',
  async (label, part, most) => {
    await control(label).fill(part.repeat(most));
    const longest = await control(label).inputValue();
    expect(longest).toHaveLength(most);
    await control(label).evaluate((input: HTMLInputElement) => (input.value += 'X'));
    await saveUnchecked();
    expect(Object.keys(await errorsShown())).toEqual([label]);
    await control(label).fill(longest);
    await save();
    expect(page.url()).toBe(`${app.url}/`);
  },
);

test("the form and its messages follow the browser's language", async () => {
  await page.close();
  page = await browser.newPage({ locale: 'de-DE' });
  await page.goto(`${app.url}/orders/1`);
  await control('Menge 3').fill('1000');
  await saveUnchecked('Speichern');
  expect(await errorsShown()).toEqual({
    'Artikelnummer 3': 'Bitte ausfüllen.',
    'Menge 3': 'Bitte höchstens 999 eingeben.',
  });
});

test('every kind of control reaches the database', async () => {
  await control('Customer').selectOption({ label: 'Leaf & <Bean>' });
  await control('SKU 1').clear();
  await control('Quantity 1').clear();
  await control('SKU 3').fill('007');
  await control('Quantity 3').fill('3');
  await control('Status').selectOption('packed');
  await control('Labels').selectOption(['perishable', 'wholesale']);
  await control('Deliver on').fill('2031-12-24T18:00');
  await control('Note').fill('Ring\ntwice');
  await control('New door code').fill('sesame');
  await control('Gift wrap').uncheck();
  await control('Express').check();
  const buffer = Buffer.from([0, 255, 13, 10]);
  await control('Attachment').setInputFiles({
    name: 'reçu.pdf',
    mimeType: 'application/pdf',
    buffer,
  });
  await save();

  expect(await app.stored(1)).toEqual({
    id: 1,
    status: 'packed',
    customer: { id: 3, name: 'Leaf & <Bean>', email: 'leaf@example.com' },
    items: [
      { id: 2, sku: 'POT-IRON', quantity: 1, picked: 1 },
      { id: 4, sku: '007', quantity: 3, picked: 0 },
    ],
    labels: ['perishable', 'wholesale'],
    giftWrap: false,
    express: true,
    deliverOn: new Date('2031-12-24T17:00Z'),
    note: 'Ring\ntwice',
    doorCode: 'sesame',
    attachmentName: 'reçu.pdf',
    attachmentBytes: new Uint8Array(buffer),
  });

  app.writes.length = 0;
  await page.getByRole('link', { name: 'Order 1' }).click();
  await page.getByText('Attached: reçu.pdf').waitFor();
  await save();
  expect(app.writes).toEqual([]);
});

test('an edited item keeps its row, with the column that the form does not show', async () => {
  await control('SKU 2').fill('THÉIÈRE');
  await control('Quantity 2').fill('5');
  await save();

  expect((await app.stored(1)).items).toEqual([
    { id: 1, sku: 'SENCHA-100', quantity: 4, picked: 0 },
    { id: 2, sku: 'THÉIÈRE', quantity: 5, picked: 1 },
  ]);
  expect(app.writes).toEqual([expect.stringMatching(/^UPDATE "items"/)]);
});

test('picking another customer changes neither customer', async () => {
  await control('Customer').selectOption({ label: 'Station Kiosk' });
  await save();
  expect(await page.getByRole('cell', { name: 'Station Kiosk' }).count()).toBe(2);
  expect(app.writes).toEqual([
    expect.stringMatching(/^UPDATE "orders" SET "customerId" = \S+ WHERE/),
  ]);
});

test('an emptied selection, date and note are cleared', async () => {
  await store({ note: 'Ring' });
  await control('Note').clear();
  await control('Labels').selectOption([]);
  await control('Deliver on').clear();
  await save();
  expect(await app.stored(1)).toMatchObject({ labels: [], deliverOn: null, note: null });
});

test('errors stand beside their fields, and what was typed is kept as text', async () => {
  await control('Customer').selectOption({ label: 'Leaf & <Bean>' });
  await control('SKU 2').fill(MARKUP);
  await control('SKU 1').clear();
  await control('Quantity 1').clear();
  await control('Quantity 2').fill('1.5');
  await control('Quantity 3').fill('0');
  await control('Labels').selectOption(['fragile', 'wholesale']);
  await control('Gift wrap').uncheck();
  await control('Express').check();
  await control('New door code').fill('xyz');
  await saveUnchecked();
  if (process.env.SCREENSHOT)
    await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });

  expect(await errorsShown()).toEqual({
    'Quantity 2': 'Enter a whole number.',
    'SKU 3': 'Please fill this in.',
    'Quantity 3': 'Enter 1 or more.',
    'New door code': 'Use 4 to 12 characters.',
  });
  expect(await control('Customer').inputValue()).toBe('3');
  expect(await control('SKU 2').inputValue()).toBe(MARKUP);
  expect(await control('New door code').inputValue()).toBe('');
  expect(await page.locator('img, b, bean').count()).toBe(0);
  expect(await control('Quantity 2').inputValue()).toBe('1.5');
  expect(await page.locator('#labels :checked').allTextContents()).toEqual([
    'fragile',
    'wholesale',
  ]);
  expect(await page.locator('input:checked').getAttribute('name')).toBe('express');
  expect(app.writes).toEqual([]);

  await control('Quantity 2').fill('2');
  await control('Quantity 3').clear();
  await save();
  expect(await page.getByRole('cell', { name: 'Leaf & <Bean>' }).count()).toBe(1);
  expect((await app.stored(1)).items).toEqual([{ id: 2, sku: MARKUP, quantity: 2, picked: 1 }]);
});

test('a fault of the whole list stands under the list', async () => {
  await control('SKU 2').fill('SENCHA-100');
  await save();
  expect(await page.locator('.error').allTextContents()).toEqual(['List each SKU once.']);
});
