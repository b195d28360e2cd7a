import type { Options } from 'fieldtag';

const message: Options['message'] = (_, { reason, expected, params }) => {
  if (reason === 'missing') return 'Please fill this in.';
  if (reason === 'unresolvedRef' || reason === 'notInEnum') return 'Choose one from the list.';
  if (reason === 'unknownItem') return 'This item is no longer in the order.';
  const [first, second] = params.args ?? [];
  const texts: Record<string, string> = {
    integer: 'Enter a whole number.',
    date: 'Enter a date and a time.',
    min: `Enter ${first} or more.`,
    max: `Enter ${first} or less.`,
    isLength: `Use ${first} to ${second} characters.`,
    maxLength: `Use at most ${first} characters.`,
    arrayNotEmpty: 'Add at least one item.',
    arrayUnique: 'List each SKU once.',
  };
  return texts[expected];
};

export const ENGLISH = {
  language: 'en',
  message,
  orders: 'Orders',
  order: 'Order',
  all: 'all',
  refused: 'Nothing was saved. Correct the marked fields, and give any file or door code again.',
  orderedBy: 'Ordered by',
  customer: 'Customer',
  items: 'Items',
  sku: 'SKU',
  quantity: 'Quantity',
  itemsHint: 'Fill the last row to add an item. Empty a row to remove it.',
  delivery: 'Delivery',
  status: 'Status',
  deliverOn: 'Deliver on',
  labels: 'Labels',
  note: 'Note',
  doorCode: 'New door code',
  attachment: 'Attachment',
  attached: 'Attached',
  giftWrap: 'Gift wrap',
  express: 'Express',
  save: 'Save',
  cancel: 'Cancel',
  choices: {
    open: 'open',
    packed: 'packed',
    shipped: 'shipped',
    fragile: 'fragile',
    perishable: 'perishable',
    wholesale: 'wholesale',
  },
};

/** All that the pages say, in one language. */
export type Words = typeof ENGLISH;
