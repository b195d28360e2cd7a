import {
  attempt,
  bindRequest,
  encode,
  formState,
  MappingError,
  mapTo,
  patch,
  t,
  type FormState,
} from 'fieldtag';
import { Hono, type Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { languageDetector } from 'hono/language';
import { In, LessThanOrEqual, type DataSource } from 'typeorm';
import type { Config } from './config.js';
import { ENGLISH } from './languages/english.js';
import { GERMAN } from './languages/german.js';
import { Customer, Order } from './order.js';
import { editPage } from './pages/edit.js';
import { listPage } from './pages/list.js';
import { OrderFilter, OrderForm } from './requests.js';
import { OrderView } from './responses.js';

const wordsFor = (c: Context) => (c.get('language') === 'de' ? GERMAN : ENGLISH);

export function createApp(database: DataSource, config: Config): Hono {
  const orders = database.getRepository(Order);
  const customers = database.getRepository(Customer);
  const { timeZone } = config;
  const app = new Hono()
    .use(bodyLimit({ maxSize: config.maxBodyBytes }))
    .use(languageDetector({ supportedLanguages: ['en', 'de'], fallbackLanguage: 'en' }));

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

  async function showForm(c: Context, order: Order, form: FormState<OrderForm>): Promise<Response> {
    const choices = await customers.find({ order: { name: 'ASC' } });
    return c.html(editPage(config, wordsFor(c), order, choices, form), form.error ? 400 : 200);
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

  app.get('/', async (c) => c.html(listPage(config, wordsFor(c), await search(c.req.raw))));

  app.get('/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    return showForm(c, order, formState(OrderForm, order, { timeZone }));
  });

  app.post('/orders/:id{\\d{1,9}}', async (c) => {
    const order = await load(c.req.param('id'));
    const { message } = wordsFor(c);
    const form = await formState(OrderForm, c.req.raw, { timeZone, resolve, message });
    if (!form.data) return showForm(c, order, form);

    // The form lists every item, so one that it lacks was removed.
    const { error } = attempt(() => patch(order, form.data, { arrays: 'sync', message }));
    if (error) return showForm(c, order, form.withErrors(error));

    const { attachment } = form.data;
    if (attachment) {
      order.attachmentName = attachment.name;
      order.attachmentBytes = new Uint8Array(await attachment.arrayBuffer());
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
