import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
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
  page = await browser.newPage({ viewport: { width: 820, height: 900 } });
  await page.goto(`${app.url}/orders/1`);
});
afterEach(async () => {
  await page.close();
  await app.close();
});

const control = (label: string) => page.getByLabel(label, { exact: true });

async function save() {
  await Promise.all([
    page.waitForEvent('load'),
    page.getByRole('button', { name: 'Save' }).click(),
  ]);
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

test('saving an untouched form writes nothing', async () => {
  await save();
  expect(page.url()).toBe(`${app.url}/`);
  expect(app.writes).toEqual([]);
});

test('every kind of control reaches the database', async () => {
  await control('Customer').selectOption({ label: 'Leaf & <Bean>' });
  await control('SKU 1').clear();
  await control('Quantity 1').clear();
  await control('SKU 3').fill('007');
  await control('Quantity 3').fill(' 3 ');
  await control('Status').selectOption('packed');
  await control('Labels').selectOption(['perishable', 'wholesale']);
  await control('Deliver on').fill('2031-12-24');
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
    deliverOn: new Date('2031-12-24'),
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

test('an emptied selection and date are cleared', async () => {
  await control('Labels').selectOption([]);
  await control('Deliver on').clear();
  await save();
  expect(await app.stored(1)).toMatchObject({ labels: [], deliverOn: null });
});

test('errors stand beside their fields, and what was typed is kept as text', async () => {
  await control('Customer').selectOption({ label: 'Leaf & <Bean>' });
  await control('SKU 2').fill(MARKUP);
  await control('SKU 1').clear();
  await control('Quantity 1').clear();
  await control('Quantity 2').fill('1,5');
  await control('Quantity 3').fill('0');
  await control('Labels').selectOption(['fragile', 'wholesale']);
  await control('Gift wrap').uncheck();
  await control('Express').check();
  await save();
  if (process.env.SCREENSHOT)
    await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });

  expect(await errorsShown()).toEqual({
    'Quantity 1': expect.stringMatching(/^expected/),
    'SKU 2': 'sku should not be empty',
    'Quantity 2': 'quantity must not be less than 1',
  });
  expect(await control('Customer').inputValue()).toBe('3');
  expect(await control('SKU 1').inputValue()).toBe(MARKUP);
  expect(await page.locator('img, b, bean').count()).toBe(0);
  expect(await control('Quantity 1').inputValue()).toBe('1,5');
  expect(await page.locator('#labels :checked').allTextContents()).toEqual([
    'fragile',
    'wholesale',
  ]);
  expect(await page.locator('input:checked').getAttribute('name')).toBe('express');
  expect(app.writes).toEqual([]);

  await control('Quantity 1').fill('2');
  await control('Quantity 2').clear();
  await save();
  expect(await page.getByRole('cell', { name: 'Leaf & <Bean>' }).count()).toBe(1);
  expect((await app.stored(1)).items).toEqual([{ id: 2, sku: MARKUP, quantity: 2, picked: 1 }]);
});

test('a fault of the whole list stands under the list', async () => {
  await control('SKU 2').fill('SENCHA-100');
  await save();
  expect(await page.locator('.error').allTextContents()).toEqual(['each SKU may be listed once']);
});
