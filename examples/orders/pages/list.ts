import { html } from 'hono/html';
import type { Config } from '../config.js';
import type { Words } from '../languages/english.js';
import { STATUSES, type Order } from '../order.js';
import { layout, type Html } from './layout.js';

export function listPage(config: Config, words: Words, orders: Order[]): Html {
  const { timeZone } = config;
  const times = new Intl.DateTimeFormat(words.language, {
    dateStyle: 'medium',
    timeStyle: 'short',
    timeZone,
  });
  const filters = STATUSES.map(
    (status) => html`<a href="/?status=${status}">${words.choices[status]}</a>`,
  );
  const rows = orders.map(
    ({ id, customer, status, deliverOn }) =>
      html`<tr>
        <td><a href="/orders/${id}">${words.order} ${id}</a></td>
        <td>${customer.name}</td>
        <td>${words.choices[status]}</td>
        <td>${deliverOn && times.format(deliverOn)}</td>
      </tr>`,
  );
  const content = html`<nav>
      <a href="/">${words.all}</a>${filters}<a href="/?express=yes">${words.express}</a>
    </nav>
    <table>
      <tr>
        <th>${words.order}</th>
        <th>${words.customer}</th>
        <th>${words.status}</th>
        <th>${words.deliverOn}</th>
      </tr>
      ${rows}
    </table>`;
  return layout(config, words, words.orders, content);
}
