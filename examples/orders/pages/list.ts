import { html } from 'hono/html';
import type { Config } from '../config.js';
import { STATUSES, type Order } from '../order.js';
import { layout, type Html } from './layout.js';
import { dayOf } from './values.js';

export function listPage(config: Config, orders: Order[]): Html {
  const filters = STATUSES.map((status) => html`<a href="/?status=${status}">${status}</a>`);
  const rows = orders.map(
    ({ id, customer, status, deliverOn }) =>
      html`<tr>
        <td><a href="/orders/${id}">Order ${id}</a></td>
        <td>${customer.name}</td>
        <td>${status}</td>
        <td>${dayOf(deliverOn)}</td>
      </tr>`,
  );
  const content = html`<nav><a href="/">all</a>${filters}<a href="/?express=yes">express</a></nav>
    <table>
      <tr>
        <th>Order</th>
        <th>Customer</th>
        <th>Status</th>
        <th>Deliver on</th>
      </tr>
      ${rows}
    </table>`;
  return layout(config, 'Orders', content);
}
