import { serve } from '@hono/node-server';
import { createApp } from './app.js';
import { configFrom } from './config.js';
import { openDatabase } from './database.js';

const config = configFrom(process.env);
const { fetch } = createApp(await openDatabase(), config);

serve({ fetch, hostname: '127.0.0.1', port: config.port }, ({ address, port }) => {
  const url = `http://${address}:${port}`;
  console.log(`${config.shopName} is at ${url}

  curl '${url}/api/orders?status=open,packed&express=no'
  curl -X PATCH ${url}/api/orders/1 -H 'content-type: application/json' \\
    -d '{"customer":2,"items":[{"id":2,"quantity":2}],"deliverOn":null}'`);
});
