import type { Server } from 'node:http';
import { serve } from '@hono/node-server';
import { SimpleConsoleLogger } from 'typeorm';
import { createApp } from '../../../examples/orders/app.js';
import { configFrom } from '../../../examples/orders/config.js';
import { openDatabase } from '../../../examples/orders/database.js';
import { Order } from '../../../examples/orders/order.js';
import { running } from './http.js';

class WriteLog extends SimpleConsoleLogger {
  readonly statements: string[] = [];

  override logQuery(query: string) {
    if (/^(INSERT|UPDATE|DELETE)/.test(query)) this.statements.push(query);
  }
}

/** The order app on a fresh database, with the SQL of every write since its samples went in. */
export async function startOrders(env: Record<string, string> = {}) {
  const log = new WriteLog();
  const database = await openDatabase(log);
  log.statements.length = 0;
  const { fetch } = createApp(database, configFrom(env));
  const server = await running(serve({ fetch, hostname: '127.0.0.1', port: 0 }) as Server);
  return {
    url: server.url,
    close: () => server.close().then(() => database.destroy()),
    writes: log.statements,
    stored: (id: number) =>
      database.manager.findOneOrFail(Order, { where: { id }, order: { items: { id: 'ASC' } } }),
  };
}

export type OrdersApp = Awaited<ReturnType<typeof startOrders>>;
