import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');

const url = `${await app.getUrl()}/products`;
console.log(`Products are at ${url}

  curl ${url} -H 'content-type: application/json' \\
    -d '{"name":"Teapot","priceCents":2450,"costCents":900,"inStock":false}'
  curl '${url}?inStock=false'
  curl -X PATCH ${url}/1 -H 'content-type: application/json' -d '{"priceCents":1990}'`);
