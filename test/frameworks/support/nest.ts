import { Module, type INestApplication, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { MAX_BYTES, running, type Running } from './http.js';

export const PLATFORMS = ['express', 'fastify'] as const;
export type Platform = (typeof PLATFORMS)[number];

export async function startNest(
  platform: Platform,
  metadata: ModuleMetadata,
  setUp?: (app: INestApplication) => unknown,
): Promise<Running> {
  @Module(metadata)
  class Root {}
  const adapter =
    platform === 'express' ? new ExpressAdapter() : new FastifyAdapter({ bodyLimit: MAX_BYTES });
  const app = await NestFactory.create(Root, adapter, { logger: false, abortOnError: false });
  await setUp?.(app);
  await app.listen(0, '127.0.0.1');
  return running(app.getHttpServer(), () => app.close());
}
