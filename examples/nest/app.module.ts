import { Module } from '@nestjs/common';
import { APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { FieldtagInterceptor, FieldtagPipe } from 'fieldtag/nest';
import { ProductsController } from './products.controller.js';

@Module({
  controllers: [ProductsController],
  providers: [
    // In place of ValidationPipe and ClassSerializerInterceptor.
    {
      provide: APP_PIPE,
      useValue: new FieldtagPipe({ whitelist: true, forbidNonWhitelisted: true }),
    },
    { provide: APP_INTERCEPTOR, useClass: FieldtagInterceptor },
  ],
})
export class AppModule {}
