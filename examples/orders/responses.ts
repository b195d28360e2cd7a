import { field, omit, t } from 'fieldtag';
import { Order } from './order.js';

/** What the API says of a customer: no email address. */
class CustomerView {
  @field(t.int) id!: number;
  @field(String) name!: string;
}

/** What the API answers with. `mapTo` fills it from an order. */
export class OrderView extends omit(Order, ['customer', 'doorCode', 'attachmentBytes']) {
  @field(CustomerView) customer!: CustomerView;

  @field(t.int, { from: ({ items }: Order) => items.reduce((sum, item) => sum + item.quantity, 0) })
  units!: number;
}
