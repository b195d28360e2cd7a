import { attempt, bindForm, bindRequest, encode, MappingError, mapTo, patch, t } from 'fieldtag';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { In, LessThanOrEqual, type DataSource } from 'typeorm';
import type { Config } from './config.js';
import { Customer, Order } from './order.js';
import type { FormState } from './pages/controls.js';
import { editPage } from './pages/edit.js';
import type { Html } from './pages/layout.js';
import { listPage } from './pages/list.js';
import { formValues, withoutBlankItems } from './pages/values.js';
import { OrderFilter, OrderForm } from './requests.js';
import { OrderView } from './responses.js';

export function createApp(database: DataSource, config: Config): Hono {
  const orders = database.getRepository(Order);
  const customers = database.getRepository(Customer);
  const app = new Hono().use(bodyLimit({ maxSize: config.maxBodyBytes }));

  async function load(id: string): Promise<Order> {
    const order = await orders.findOne({
      where: { id: Number(id) },
      order: { items: { id: 'ASC' } },
    });
    if (!order) throw new HTTPException(404, { message: 'No such order' });
    return order;
  }

  /** Loads the customer that a request picks, so that an unknown one is an issue. */
  async function resolve(_: unknown, id: unknown): Promise<Customer | undefined> {
    return (await customers.findOneBy({ id: Number(id) })) ?? undefined;
  }

  async function showForm(order: Order, state: FormState): Promise<Html> {
    return editPage(config, order, await customers.find({ order: { name: 'ASC' } }), state);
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
    return c.html(await showForm(order, { values: formValues(order), errors: {} }));
  });

  app.post('/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    const submitted = await c.req.formData().catch(() => {
      throw new HTTPException(400, { message: 'Expected a whole form' });
    });
    const values = withoutBlankItems(submitted);
    const { data: form, error } = await attempt(async () => {
      const form = bindForm(OrderForm, values);
      // The form lists every item, so one that it lacks was removed.
      await patch(order, form, { arrays: 'sync', resolve, async: true });
      return form;
    });
    if (error) return c.html(await showForm(order, { values, errors: error.byField() }), 400);

    if (form.attachment) {
      order.attachmentName = form.attachment.name;
      order.attachmentBytes = new Uint8Array(await form.attachment.arrayBuffer());
    }
    await orders.save(order);
    return c.redirect('/', 303);
  });

  app.get('/api/orders', async (c) => c.json(encode(mapTo([OrderView], await search(c.req.raw)))));

  app.patch('/api/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    const body = await bindRequest(t.unknown, c.req.raw);
    const changes = await patch(order, body, { unknown: 'error', resolve, async: true });
    await orders.save(order);
    return c.json({
      changed: changes.map(({ path }) => path.join('.')),
      order: encode(mapTo(OrderView, order)),
    });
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
