import { attempt, bindForm, bindRequest, encode, MappingError, patch, t } from 'fieldtag';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { In, LessThanOrEqual, type DataSource } from 'typeorm';
import type { Config } from './config.js';
import { Order } from './order.js';
import { editPage } from './pages/edit.js';
import { listPage } from './pages/list.js';
import { formValues, withoutBlankItems } from './pages/values.js';
import { OrderFilter, OrderForm } from './requests.js';

export function createApp(database: DataSource, config: Config): Hono {
  const orders = database.getRepository(Order);
  const app = new Hono().use(bodyLimit({ maxSize: config.maxBodyBytes }));

  async function load(id: string): Promise<Order> {
    const order = await orders.findOneBy({ id: Number(id) });
    if (!order) throw new HTTPException(404, { message: 'No such order' });
    return order;
  }

  async function search(request: Request): Promise<Order[]> {
    const { status, express, dueBy, page } = await bindRequest(OrderFilter, request);
    return orders.find({
      where: {
        status: In(status),
        ...(express !== undefined && { express }),
        ...(dueBy && { deliverOn: LessThanOrEqual(dueBy) }),
      },
      order: { id: 'ASC' },
      skip: (page - 1) * config.pageSize,
      take: config.pageSize,
    });
  }

  app.get('/', async (c) => c.html(listPage(config, await search(c.req.raw))));

  app.get('/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    return c.html(editPage(config, order, { values: formValues(order), errors: {} }));
  });

  app.post('/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    const submitted = await c.req.formData().catch(() => {
      throw new HTTPException(400, { message: 'Expected a whole form' });
    });
    const values = withoutBlankItems(submitted);
    const { data: form, error } = attempt(() => bindForm(OrderForm, values));
    if (error) return c.html(editPage(config, order, { values, errors: error.byField() }), 400);

    // The form lists every item, so one that it lacks was removed.
    patch(order, form, { arrays: 'replace' });
    if (form.attachment) {
      order.attachmentName = form.attachment.name;
      order.attachmentBytes = new Uint8Array(await form.attachment.arrayBuffer());
    }
    await orders.save(order);
    return c.redirect('/', 303);
  });

  app.get('/api/orders', async (c) => c.json(encode(await search(c.req.raw))));

  app.patch('/api/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    const changes = patch(order, await bindRequest(t.unknown, c.req.raw), { unknown: 'error' });
    await orders.save(order);
    return c.json({ changed: changes.map(({ path }) => path.join('.')), order: encode(order) });
  });

  return app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    if (error instanceof MappingError) {
      const isUnsupported = error.issues[0]?.code === 'unsupported_media_type';
      return c.json({ issues: error.issues }, isUnsupported ? 415 : 400);
    }
    console.error(error);
    return c.text('Internal Server Error', 500);
  });
}
