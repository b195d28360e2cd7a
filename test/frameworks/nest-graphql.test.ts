import { APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import {
  Args,
  Field,
  GraphQLModule,
  InputType,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from '@nestjs/graphql';
import { MercuriusDriver } from '@nestjs/mercurius';
import { Exclude } from 'class-transformer';
import { IsDate, MinLength } from 'class-validator';
import { field, model } from 'fieldtag';
import {
  ClassSerializerInterceptor,
  FieldtagInterceptor,
  FieldtagPipe,
  ValidationPipe,
} from 'fieldtag/nest';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { json, send, type Running } from './support/http.js';
import { startNest } from './support/nest.js';

@ObjectType()
@InputType('EventInput')
class Event {
  @Field(() => String) @MinLength(2) title!: string;
  @Field(() => Date) @IsDate() startsAt!: Date;
  @Field(() => String, { nullable: true })
  @Exclude({ toPlainOnly: true })
  @MinLength(1)
  code?: string;
}

@ObjectType()
@InputType('BookingInput')
@model({ naming: 'snake_case' })
class Booking {
  @Field(() => String) @field(String) @MinLength(2) title!: string;
  @Field(() => Date) @field(Date) startsAt!: Date;
  @Field(() => String, { nullable: true }) @field(String, { writeOnly: true }) code?: string;
}

@Resolver()
class Calendar {
  @Query(() => Date) epoch() {
    return new Date(0);
  }
  @Mutation(() => [Event]) event(@Args('input', { type: () => Event }) input: Event) {
    return [Object.assign(new Event(), input)];
  }
  @Mutation(() => [Booking]) booking(@Args('input', { type: () => Booking }) input: Booking) {
    return [input];
  }
}

describe.each([
  [ValidationPipe, ClassSerializerInterceptor],
  [FieldtagPipe, FieldtagInterceptor],
])('a GraphQL resolver through %o', (Pipe, Interceptor) => {
  let server: Running;
  beforeAll(async () => {
    server = await startNest('fastify', {
      imports: [GraphQLModule.forRoot({ driver: MercuriusDriver, autoSchemaFile: true })],
      providers: [
        Calendar,
        { provide: APP_PIPE, useClass: Pipe },
        { provide: APP_INTERCEPTOR, useClass: Interceptor },
      ],
    });
  });
  afterAll(() => server.close());
  const ask = async (query: string, variables?: object) =>
    (await send(server, '/graphql', json({ query, variables }))).body;
  const startsAt = '2031-03-04T05:06:07.000Z';

  test('returns a date', async () => {
    expect(await ask('{ epoch }')).toEqual({ data: { epoch: '1970-01-01T00:00:00.000Z' } });
  });

  describe.each([
    ['event', 'EventInput'],
    ['booking', 'BookingInput'],
  ])('%s', (name, type) => {
    const query = `mutation ($input: ${type}!) { saved: ${name}(input: $input) { title startsAt code } }`;

    test('goes by the names of its schema, keeps dates and hides what is hidden', async () => {
      const answer = { data: { saved: [{ title: 'Tea', startsAt, code: null }] } };
      expect(await ask(query, { input: { title: 'Tea', startsAt, code: 'x' } })).toEqual(answer);
      const literal = `{ title: "Tea", startsAt: "${startsAt}", code: "x" }`;
      expect(
        await ask(`mutation { saved: ${name}(input: ${literal}) { title startsAt code } }`),
      ).toEqual(answer);
    });

    test('is held to its constraints', async () => {
      const { errors } = await ask(query, { input: { title: 'T', startsAt, code: 'x' } });
      expect(errors).toMatchObject([{ message: 'Bad Request Exception' }]);
    });
  });
});
