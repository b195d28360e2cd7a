import { html } from 'hono/html';
import type { Config } from '../config.js';
import { LABELS, STATUSES, type Customer, type Order } from '../order.js';
import { controlsFor, type FormState } from './controls.js';
import { layout, type Html } from './layout.js';
import { filledRows } from './values.js';

export function editPage(
  config: Config,
  order: Order,
  customers: Customer[],
  state: FormState,
): Html {
  const { input, hidden, checkbox, select, error } = controlsFor(state);
  const rows = filledRows(state.values);
  const spareRow = Math.max(-1, ...rows) + 1;
  const names = new Map(customers.map(({ id, name }) => [String(id), name]));
  const isRefused = Object.keys(state.errors).length > 0;

  const itemRow = (row: number, position: number) =>
    html`${hidden(`items[${row}][id]`)}
      <div class="row">
        ${input(`items[${row}][sku]`, `SKU ${position + 1}`)}
        ${input(`items[${row}][quantity]`, `Quantity ${position + 1}`)}
      </div>`;

  const form = html`<form method="post" enctype="multipart/form-data" novalidate>
    ${isRefused && html`<p role="alert">Nothing was saved. Correct the marked fields, and choose any file again.</p>`}
    <fieldset>
      <legend>Ordered by</legend>
      <div class="row">
        ${select('customer', 'Customer', [...names.keys()], { textOf: (id) => names.get(id) })}
      </div>
    </fieldset>
    <fieldset>
      <legend>Items</legend>
      ${[...rows, spareRow].map(itemRow)} ${error('items')}
      <p class="hint">Fill the last row to add an item. Empty a row to remove it.</p>
    </fieldset>
    <fieldset>
      <legend>Delivery</legend>
      <div class="row">
        ${select('status', 'Status', STATUSES)} ${input('deliverOn', 'Deliver on', 'date')}
      </div>
      <div class="row">
        ${select('labels', 'Labels', LABELS, { multiple: true })}
        <div>
          ${input('attachment', 'Attachment', 'file')}
          ${order.attachmentName && html`<p class="hint">Attached: ${order.attachmentName}</p>`}
        </div>
      </div>
      ${checkbox('giftWrap', 'Gift wrap')} ${checkbox('express', 'Express')}
    </fieldset>
    <button>Save</button> <a href="/">Cancel</a>
  </form>`;

  return layout(config, `Order ${order.id}`, form);
}
