import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { AppModule } from '../../examples/nest/app.module.js';
import { json, send, type Running } from './support/http.js';
import { PLATFORMS, startNest } from './support/nest.js';

const SHOWN = { id: 1, name: 'Teapot', priceCents: 2450, price: '24.50', inStock: false };

describe.each(PLATFORMS)('examples/nest on %s', (platform) => {
  let server: Running;
  beforeEach(async () => {
    server = await startNest(platform, { imports: [AppModule] });
    await send(
      server,
      '/products',
      json({ name: 'Teapot', priceCents: 2450, costCents: 900, inStock: false }),
    );
  });
  afterEach(() => server.close());

  test('reads "false" in a query as false, and keeps the cost to itself', async () => {
    expect((await send(server, '/products?inStock=false&limit=1')).body).toEqual([SHOWN]);
    expect((await send(server, '/products?inStock=true')).body).toEqual([]);
  });

  test('a patch changes what was sent and nothing else', async () => {
    const size = { width: 2, height: 3 };
    const { body } = await send(server, '/products/1', json({ priceCents: 1990, size }, 'PATCH'));
    expect(body).toEqual({ ...SHOWN, priceCents: 1990, price: '19.90', size });
  });

  test('a refused patch changes nothing', async () => {
    const changes = { id: 2, name: 'Kettle', size: { width: 0, height: 3 } };
    expect((await send(server, '/products/1', json(changes, 'PATCH'))).body.message).toEqual([
      'property id should not exist',
      'size.width must be a positive number',
    ]);
    expect((await send(server, '/products')).body).toEqual([SHOWN]);
  });
});
