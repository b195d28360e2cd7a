import { decode } from 'fieldtag';
import { DataSource, type Logger } from 'typeorm';
import { Customer, LineItem, Order } from './order.js';

const SAMPLE_CUSTOMERS = [
  { name: 'Corner Café', email: 'cafe@example.com' },
  { name: 'Station Kiosk', email: 'kiosk@example.com' },
  { name: 'Leaf & <Bean>', email: 'leaf@example.com' },
];

const SAMPLE_ORDERS = [
  {
    id: 1,
    customer: 1,
    items: [
      { id: 1, sku: 'SENCHA-100', quantity: 4 },
      { id: 2, sku: 'POT-IRON', quantity: 1, picked: 1 },
    ],
    labels: ['fragile'],
    giftWrap: true,
    deliverOn: '2031-03-04',
  },
  {
    id: 2,
    status: 'shipped',
    customer: 2,
    items: [{ id: 3, sku: 'ASSAM-500', quantity: 12, picked: 12 }],
    labels: ['wholesale'],
    express: true,
  },
];

/** An SQLite database in memory, with three customers and two orders in it. */
export async function openDatabase(logger?: Logger): Promise<DataSource> {
  const database = new DataSource({
    type: 'sqljs',
    entities: [Customer, LineItem, Order],
    synchronize: true,
    logger,
  });
  await database.initialize();
  await database.manager.save(decode([Customer], SAMPLE_CUSTOMERS));
  await database.manager.save(decode([Order], SAMPLE_ORDERS, { trusted: true }));
  return database;
}
