import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';

/** Serves Swagger UI at /docs, and its document at /docs-json. */
export function serveSwagger(app: INestApplication): void {
  const config = new DocumentBuilder().setTitle('Products').build();
  SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, config));
}
