import type { AddressInfo, Server } from 'node:net';
import { Body, Controller, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FieldtagPipe } from 'fieldtag/nest';
import { ValidatedOrder } from '../shapes/order.js';

const options = { transform: true, whitelist: true };

function summarize({ items, placed }: ValidatedOrder): object {
  return { items: items.length, year: placed.getUTCFullYear() };
}

@Controller()
class Orders {
  @Post('FieldtagPipe') own(@Body(new FieldtagPipe(options)) order: ValidatedOrder): object {
    return summarize(order);
  }

  @Post('ValidationPipe') peer(@Body(new ValidationPipe(options)) order: ValidatedOrder): object {
    return summarize(order);
  }
}

@Module({ controllers: [Orders] })
class App {}

const app = await NestFactory.create(App, { logger: false });
const server = (await app.listen(0, '127.0.0.1')) as Server;
process.send!((server.address() as AddressInfo).port);
process.once('disconnect', () => process.exit());
