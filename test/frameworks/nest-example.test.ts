import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { AppModule } from '../../examples/nest/app.module.js';
import { serveSwagger } from '../../examples/nest/swagger.js';
import { json, send, type Running } from './support/http.js';
import { expectValid, misfits } from './support/nest-openapi.js';
import { PLATFORMS, startNest } from './support/nest.js';

const SENT = { name: 'Teapot', price_cents: 2450, in_stock: false };
const SHOWN = { ...SENT, id: 1, price: '24.50', added_at: expect.any(String) };

describe.each(PLATFORMS)('examples/nest on %s', (platform) => {
  let server: Running;
  let document: any;

  /** The body of an answer, which must fit what the document says of its route. */
  async function call(route: string, path: string, request?: RequestInit) {
    const { status, body } = await send(server, path, request);
    const { responses } = document.paths[route][(request?.method ?? 'GET').toLowerCase()];
    expect(misfits(document, responses[status].content['application/json'].schema, body)).toEqual(
      [],
    );
    return body;
  }

  beforeEach(async () => {
    server = await startNest(platform, { imports: [AppModule] }, serveSwagger);
    document = (await send(server, '/docs-json')).body;
    await call('/products', '/products', json({ ...SENT, cost_cents: 900 }));
  });
  afterEach(() => server.close());

  test('serves Swagger UI and a valid document', async () => {
    expect((await send(server, '/docs')).body).toContain('swagger-ui-bundle.js');
    expect((await send(server, '/docs/swagger-ui-bundle.js')).status).toBe(200);
    await expectValid(document);
    expect(document.components.schemas.Product.required).toEqual([
      'id',
      'name',
      'price_cents',
      'cost_cents',
      'added_at',
    ]);
  });

  test('reads "false" in a query as false, and keeps the cost to itself', async () => {
    expect(await call('/products', '/products?in_stock=false&limit=1')).toEqual([SHOWN]);
    expect(await call('/products', '/products?in_stock=true')).toEqual([]);
  });

  test('a patch changes what was sent and nothing else', async () => {
    const changes = {
      price_cents: 1990,
      delivery: { kind: 'parcel', size: { width: 2, height: 3 } },
    };
    const body = await call('/products/{id}', '/products/1', json(changes, 'PATCH'));
    expect(body).toEqual({ ...SHOWN, ...changes, price: '19.90' });
  });

  test('a refused patch changes nothing', async () => {
    const changes = {
      id: 2,
      name: 'Kettle',
      delivery: { kind: 'parcel', size: { width: 0, height: 3 } },
    };
    expect((await send(server, '/products/1', json(changes, 'PATCH'))).body.message).toEqual([
      'property id should not exist',
      'delivery.size.width must be a positive number',
    ]);
    expect(await call('/products', '/products')).toEqual([SHOWN]);
  });

  test('a class with no @field holds one that has', async () => {
    const review = json({ stars: 4, email: 'a@example.com' });
    expect(await call('/products/{id}/reviews', '/products/1/reviews', review)).toEqual({
      stars: 4,
      product: SHOWN,
    });
  });
});
