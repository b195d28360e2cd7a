// Compiled by nest.test.ts in a project of its own, as the Nest CLI would: with Swagger's plugin.

export const DTOS = `
import { ApiHideProperty, ApiProperty, OmitType, PartialType } from '@nestjs/swagger';
import { field, model, t } from 'fieldtag';

export class Base {
  revision?: number;
}

@model({ naming: 'snake_case' })
export class User extends Base {
  @field(t.int, { readOnly: true }) id!: number;
  /** What to call them */
  @ApiProperty({ example: 'Jo' }) @field(String) fullName!: string;
  @field(String, { writeOnly: true }) password: string = 'hunter2';
  @field([() => Pet]) pets: Pet[] = [];
  @field(t.record(() => Pet), { optional: true }) byName?: Record<string, Pet>;
  @ApiHideProperty() @field(String) trace: string = '';
  stray?: string;
}

export class UpdateUser extends PartialType(OmitType(User, ['id'] as const)) {}

export class Admin extends User {
  level?: number;
}

export class Pet {
  @field(t.enum(['cat', 'dog'])) kind!: 'cat' | 'dog';
}

export class Search {
  @field(t.int, { readOnly: true }) total!: number;
  /** Rows in a page */
  @field('per_page', t.int) perPage: number = 20;
}
`;

/** It imports fieldtag/nest last, and prints the document and some answers. */
export const MAIN = `
import { Admin, Search, UpdateUser, User } from './user.dto.js';
import { Body, Controller, Get, Module, Patch, Post, Query } from '@nestjs/common';
import { NestFactory, Reflector } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ClassSerializerInterceptor, ValidationPipe } from 'fieldtag/nest';

@Controller()
class Users {
  @Post() create(@Body() user: User) { return { user }; }
  @Post('admin') promote(@Body() admin: Admin) { return admin; }
  @Patch() update(@Body() changes: UpdateUser) { return changes; }
  @Get() find(@Query() search: Search) { return search; }
}
@Module({ controllers: [Users] })
class Root {}

async function main() {
  const app = await NestFactory.create(Root, { logger: ['error', 'warn'] });
  const document = SwaggerModule.createDocument(app, new DocumentBuilder().build());
  app.useGlobalPipes(new ValidationPipe());
  app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector)));
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  async function send(method: string, type: string, body: string) {
    const response = await fetch(url, { method, headers: { 'content-type': type }, body });
    return response.ok ? response.json() : response.status;
  }
  const answers = {
    created: await send('POST', 'application/json', '{"id":1,"full_name":"Jo"}'),
    mistyped: await send('PATCH', 'application/json', '{"full_name":1}'),
    empty: await send('PATCH', 'application/json', '{}'),
    form: await send('PATCH', 'application/x-www-form-urlencoded', 'full_name=Al'),
    text: await send('PATCH', 'text/plain', '{"full_name":"Al"}'),
    unparsed: await send('PATCH', 'application/merge-patch+json', '{"full_name":"Al"}'),
  };
  await app.close();
  console.log(JSON.stringify({ document, answers }));
}
void main();
`;

export const BUILD = `
const ts = require('typescript');
const { before } = require('@nestjs/swagger/plugin');
const program = ts.createProgram(['main.controller.ts'], {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  strict: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  types: ['node'],
  outDir: 'out',
});
const faults = ts.getPreEmitDiagnostics(program);
if (faults.length > 0) throw new Error(faults.map((f) => ts.flattenDiagnosticMessageText(f.messageText, ' ')).join());
const esmCompatible = require('./package.json').type === 'module';
const options = { introspectComments: true, esmCompatible };
program.emit(undefined, undefined, undefined, false, { before: [before(options, program)] });
`;

/** For a bundler that picks another build of class-transformer than Node.js does. */
export const BUNDLED = `
import { Exclude } from 'class-transformer';
import { ClassSerializerInterceptor } from 'fieldtag/nest';
class Account { name = 'a'; password = 'b'; }
Exclude()(Account.prototype, 'password');
console.log(JSON.stringify(new ClassSerializerInterceptor(null).serialize(new Account(), {})));
`;
