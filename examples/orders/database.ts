import { decode } from 'fieldtag';
import { DataSource, type Logger } from 'typeorm';
import { Order } from './order.js';

const SAMPLE_ORDERS = [
  {
    customer: { name: 'Corner Café', email: 'cafe@example.com' },
    items: [
      { sku: 'SENCHA-100', quantity: 4 },
      { sku: 'POT-IRON', quantity: 1 },
    ],
    labels: ['fragile'],
    giftWrap: true,
    deliverOn: '2031-03-04',
  },
  {
    status: 'shipped',
    customer: { name: 'Station Kiosk', email: 'kiosk@example.com' },
    items: [{ sku: 'ASSAM-500', quantity: 12 }],
    labels: ['wholesale'],
    express: true,
  },
];

/** An SQLite database in memory, with two orders in it. */
export async function openDatabase(logger?: Logger): Promise<DataSource> {
  const database = new DataSource({ type: 'sqljs', entities: [Order], synchronize: true, logger });
  await database.initialize();
  await database.manager.save(decode([Order], SAMPLE_ORDERS));
  return database;
}
