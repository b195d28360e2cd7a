import { mkdtempSync, rmSync } from 'node:fs';
import type { Server } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import formbody from '@fastify/formbody';
import fastifyMultipart from '@fastify/multipart';
import { serve } from '@hono/node-server';
import { sValidator } from '@hono/standard-validator';
import {
  Body,
  Controller,
  Get,
  HttpCode,
  Param,
  Post,
  Query,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import * as nestExpress from '@nestjs/platform-express';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import * as nestFastify from '@nestjs/platform-fastify/multipart';
import express, { type RequestHandler } from 'express';
import Fastify from 'fastify';
import { bindQuery, bindRequest, MappingError, standardSchema } from 'fieldtag';
import * as forExpress from 'fieldtag/express';
import * as forFastify from 'fieldtag/fastify';
import { FieldtagInterceptor, FieldtagPipe } from 'fieldtag/nest';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import multer from 'multer';
import { MAX_BYTES, running, type Running } from './http.js';
import { echo, echoSearch, Filter, Order, Route } from './models.js';
import { startNest, type Platform } from './nest.js';

// Every server has `POST /orders` and `GET /shops/:shop/orders`, and refuses over `MAX_BYTES`.

const limit = MAX_BYTES;
const limits = { bytes: MAX_BYTES };
const uploadLimits = { limits: { fileSize: MAX_BYTES } };

function startExpress(...parsers: RequestHandler[]): Promise<Running> {
  const { bind, problemHandler } = forExpress;
  const app = express();
  for (const parser of parsers) app.use(parser);
  app.post('/orders', bind({ body: Order }, { limits }), async (request, response) => {
    response.json(await echo(request.body));
  });
  app.get('/shops/:shop/orders', bind({ params: Route, query: Filter }), (request, response) => {
    response.json(echoSearch(request.params, request.query));
  });
  return running(app.use(problemHandler).listen(0, '127.0.0.1'));
}

async function startExpressOnDisk(): Promise<Running> {
  const dest = mkdtempSync(join(tmpdir(), 'fieldtag-'));
  const uploads = multer({ dest, ...uploadLimits }).fields([{ name: 'scans' }]);
  const server = await startExpress(
    express.json({ limit }),
    express.urlencoded({ extended: true, limit }),
    uploads,
  );
  return { ...server, close: () => server.close().then(() => rmSync(dest, { recursive: true })) };
}

async function startFastify(attachFieldsToBody?: true | 'keyValues'): Promise<Running> {
  const { bind, problemHandler } = forFastify;
  const app = Fastify({ bodyLimit: MAX_BYTES }).setErrorHandler(problemHandler);
  await app.register(formbody).register(fastifyMultipart, { attachFieldsToBody } as object);
  app.post('/orders', { preHandler: bind({ body: Order }) }, (request) => echo(request.body));
  app.get(
    '/shops/:shop/orders',
    { preHandler: bind({ params: Route, query: Filter }) },
    (request) => echoSearch(request.params, request.query),
  );
  await app.listen({ port: 0, host: '127.0.0.1' });
  return running(app.server, () => app.close());
}

function startNestOrders(platform: Platform, uploads: 'interceptor' | 'attached') {
  const { AnyFilesInterceptor } = platform === 'express' ? nestExpress : nestFastify;

  @Controller()
  class Orders {
    @Post('orders')
    @HttpCode(200)
    @UseInterceptors(...(uploads === 'interceptor' ? [AnyFilesInterceptor(uploadLimits)] : []))
    create(@Body() order: Order) {
      return echo(order);
    }

    @Get('shops/:shop/orders')
    search(@Param() route: Route, @Query() filter: Filter) {
      return echoSearch(route, filter);
    }
  }

  const providers = [
    { provide: APP_PIPE, useClass: FieldtagPipe },
    { provide: APP_INTERCEPTOR, useClass: FieldtagInterceptor },
  ];
  return startNest(platform, { controllers: [Orders], providers }, async (app) => {
    if (platform === 'express') {
      (app as nestExpress.NestExpressApplication)
        .useBodyParser('json', { limit })
        .useBodyParser('urlencoded', { limit, extended: true });
    }
    if (uploads !== 'attached') return;
    const options = { attachFieldsToBody: true, ...uploadLimits };
    await (app as NestFastifyApplication).register(fastifyMultipart as never, options as never);
  });
}

function startHono(app: Hono): Promise<Running> {
  const options = { hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false };
  return running(serve({ fetch: app.fetch, ...options }) as Server);
}

function honoWithValidator(): Hono {
  const asJson = new Hono().post('/orders', sValidator('json', standardSchema(Order)), async (c) =>
    c.json(await echo(c.req.valid('json'))),
  );
  const asForm = new Hono().post(
    '/orders',
    sValidator('form', standardSchema(Order, { from: 'form' })),
    async (c) => c.json(await echo(c.req.valid('form'))),
  );
  return new Hono()
    .use(bodyLimit({ maxSize: MAX_BYTES }))
    .post('/orders', (c) =>
      (c.req.header('content-type')?.includes('form') ? asForm : asJson).fetch(c.req.raw),
    )
    .get(
      '/shops/:shop/orders',
      sValidator('param', standardSchema(Route, { from: 'query' })),
      sValidator('query', standardSchema(Filter, { from: 'query' })),
      (c) => c.json(echoSearch(c.req.valid('param'), c.req.valid('query'))),
    );
}

function honoWithBindRequest(): Hono {
  return new Hono()
    .post('/orders', async (c) =>
      c.json(await echo(await bindRequest(Order, c.req.raw, { limits }))),
    )
    .get('/shops/:shop/orders', async (c) =>
      c.json(echoSearch(bindQuery(Route, c.req.param()), await bindRequest(Filter, c.req.raw))),
    )
    .onError((error, c) => {
      if (!(error instanceof MappingError)) throw error;
      const { code } = error.issues[0]!;
      const status = code === 'unsupported_media_type' ? 415 : code === 'limit' ? 413 : 400;
      return c.json({ issues: error.issues }, status);
    });
}

/** One way to set up a framework, and the style in which it reports bad input. */
export interface Setup {
  name: string;
  errors: 'problem' | 'nest' | 'issues' | 'hono';
  start(): Promise<Running>;
}

export const SETUPS: Setup[] = [
  { name: 'Express, no parser', errors: 'problem', start: () => startExpress() },
  {
    name: 'Express, flat forms, multer in memory',
    errors: 'problem',
    start: () =>
      startExpress(
        express.json({ limit }),
        express.urlencoded({ limit }),
        multer(uploadLimits).any(),
      ),
  },
  { name: 'Express, nested forms, multer on disk', errors: 'problem', start: startExpressOnDisk },
  { name: 'Fastify, streamed parts', errors: 'problem', start: () => startFastify() },
  { name: 'Fastify, attached parts', errors: 'problem', start: () => startFastify(true) },
  { name: 'Fastify, keyValues', errors: 'problem', start: () => startFastify('keyValues') },
  {
    name: 'Nest on Express',
    errors: 'nest',
    start: () => startNestOrders('express', 'interceptor'),
  },
  {
    name: 'Nest on Fastify',
    errors: 'nest',
    start: () => startNestOrders('fastify', 'interceptor'),
  },
  {
    name: 'Nest on Fastify, attached parts',
    errors: 'nest',
    start: () => startNestOrders('fastify', 'attached'),
  },
  { name: 'Hono, sValidator', errors: 'hono', start: () => startHono(honoWithValidator()) },
  { name: 'Hono, bindRequest', errors: 'issues', start: () => startHono(honoWithBindRequest()) },
];
