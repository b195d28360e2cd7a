import type { FormState } from 'fieldtag';
import { html } from 'hono/html';
import type { Config } from '../config.js';
import type { Words } from '../languages/english.js';
import type { Customer, Order } from '../order.js';
import type { OrderForm } from '../requests.js';
import { hidden, labelled, messages } from './controls.js';
import { layout, type Html } from './layout.js';

export function editPage(
  config: Config,
  words: Words,
  order: Order,
  customers: Customer[],
  { control, rows, error }: FormState<OrderForm>,
): Html {
  const names = Object.fromEntries(customers.map(({ id, name }) => [id, name]));
  const customer = { ...control('customer'), options: customers.map(({ id }) => String(id)) };

  // Emptying a row removes it, so the browser must let its inputs be blank.
  const itemRow = (row: string, i: number) =>
    html`${hidden(control(`${row}.id`))}
      <div class="row">
        ${labelled(`${words.sku} ${i + 1}`, { ...control(`${row}.sku`), required: false })}
        ${labelled(`${words.quantity} ${i + 1}`, { ...control(`${row}.quantity`), required: false })}
      </div>`;

  const form = html`<form method="post" enctype="multipart/form-data">
    ${error && html`<p role="alert">${words.refused}</p>`} ${messages(control(''))}
    <fieldset>
      <legend>${words.orderedBy}</legend>
      <div class="row">${labelled(words.customer, customer, names)}</div>
    </fieldset>
    <fieldset>
      <legend>${words.items}</legend>
      ${rows('items', { spare: 1 }).map(itemRow)} ${messages(control('items'))}
      <p class="hint">${words.itemsHint}</p>
    </fieldset>
    <fieldset>
      <legend>${words.delivery}</legend>
      <div class="row">
        ${labelled(words.status, control('status'), words.choices)}
        ${labelled(words.deliverOn, control('deliverOn'))}
      </div>
      <div class="row">
        ${labelled(words.labels, control('labels'), words.choices)}
        ${labelled(words.note, { ...control('note'), type: 'textarea' })}
      </div>
      <div class="row">
        ${labelled(words.doorCode, control('doorCode'))}
        <div>
          ${labelled(words.attachment, control('attachment'))}
          ${order.attachmentName && html`<p class="hint">${words.attached}: ${order.attachmentName}</p>`}
        </div>
      </div>
      ${labelled(words.giftWrap, control('giftWrap'))}
      ${labelled(words.express, control('express'))}
    </fieldset>
    <button>${words.save}</button> <a href="/">${words.cancel}</a>
  </form>`;

  return layout(config, words, `${words.order} ${order.id}`, form);
}
