import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { serveSwagger } from './swagger.js';

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
serveSwagger(app);
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');

const origin = await app.getUrl();
const url = `${origin}/products`;
console.log(`Swagger UI is at ${origin}/docs

  curl ${url} -H 'content-type: application/json' \\
    -d '{"name":"Teapot","price_cents":2450,"cost_cents":900,"in_stock":false}'
  curl '${url}?in_stock=false'
  curl -X PATCH ${url}/1 -H 'content-type: application/json' -d '{"price_cents":1990}'`);
