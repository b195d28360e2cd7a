import { standardSchemaResolver } from '@hookform/resolvers/standard-schema';
import {
  Controller,
  Get,
  SerializeOptions,
  StandardSchemaSerializerInterceptor,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { FormApi } from '@tanstack/form-core';
import { initTRPC } from '@trpc/server';
import { MinLength } from 'class-validator';
import { decode, field, model, SchemaError, standardSchema, t, type DataOf } from 'fieldtag';
import { createFormControl } from 'react-hook-form';
import { describe, expect, expectTypeOf, onTestFinished, test } from 'vitest';
import { send } from './support/http.js';
import { startNest } from './support/nest.js';

@model({ naming: 'snake_case' })
class Address {
  @field(String) @MinLength(4) postCode!: string;
}

@model({ naming: 'snake_case' })
class Signup {
  @field(t.int, { readOnly: true, optional: true }) id?: number;
  @field(String) @MinLength(2) fullName!: string;
  @field(t.int) seats = 1;
  @field(Date, { optional: true }) startsOn?: Date;
  @field(Address, { flatten: true }) address!: Address;
  @field(String, { writeOnly: true, optional: true }) password?: string;

  greet() {
    return `Hello, ${this.fullName}`;
  }
}

const values = standardSchema(Signup, { from: 'values' });
const HELD = { fullName: 'Jo', seats: 2, address: { postCode: '0150' } };

describe("from: 'values'", () => {
  const { validate } = values['~standard'];

  test('reads properties, and converts text as forms do', () => {
    expectTypeOf<StandardSchemaV1.InferInput<typeof values>>().toEqualTypeOf<DataOf<Signup>>();
    expect(validate({ ...HELD, id: 9, seats: '3', startsOn: '2031-03-04' })).toEqual({
      value: { ...HELD, seats: 3, startsOn: new Date('2031-03-04') },
    });
  });

  test.each([
    ['', ''],
    [NaN, new Date(NaN)],
  ])('takes %j for an empty control', (seats, startsOn) => {
    expect(validate({ ...HELD, seats, startsOn })).toEqual({ value: { ...HELD, seats: 1 } });
  });

  test('reports a cycle, and describes the values', () => {
    const cyclic: any = {};
    cyclic.self = cyclic;
    const anything = standardSchema(t.unknown, { from: 'values' })['~standard'];
    expect(anything.validate(cyclic)).toMatchObject({ issues: [{ code: 'cycle' }] });
    const { required } = values['~standard'].jsonSchema.input({ target: 'draft-07' });
    expect(required).toEqual(['fullName', 'address']);
  });

  test('fits react-hook-form', async () => {
    const form = createFormControl({
      resolver: standardSchemaResolver(values),
      defaultValues: { ...HELD, address: { postCode: '1' } },
    });
    const seen: unknown[] = [];
    const submit = form.handleSubmit(
      (signup) => seen.push(signup.greet()),
      (errors) => seen.push(errors.address?.postCode?.message),
    );
    await submit();
    form.setValue('address.postCode', '0150');
    await submit();
    expect(seen).toEqual(['postCode must be longer than or equal to 4 characters', 'Hello, Jo']);
  });

  test('fits TanStack Form', async () => {
    const defaultValues: DataOf<Signup> = { ...HELD, fullName: 'J' };
    const form = new FormApi({ defaultValues, validators: { onSubmit: values } });
    onTestFinished(form.mount());
    await form.handleSubmit();
    expect(Object.keys(form.state.errorMap.onSubmit!)).toEqual(['fullName']);
  });

  test('fits tRPC', async () => {
    const trpc = initTRPC.create();
    const router = trpc.router({
      greet: trpc.procedure.input(values).query(({ input }) => input.greet()),
      echo: trpc.procedure
        .input(values)
        .output(standardSchema(Signup, { io: 'output' }))
        .query(({ input }) => input),
    });
    const caller = router.createCaller({});
    expect(await caller.greet(HELD)).toBe('Hello, Jo');
    expect(await caller.echo({ ...HELD, password: 'x' })).toEqual({
      full_name: 'Jo',
      seats: 2,
      post_code: '0150',
    });
    // @ts-expect-error The caller is held to the properties.
    await expect(caller.greet({ full_name: 'Jo' })).rejects.toThrow('required');
  });
});

describe("io: 'output'", () => {
  const schema = standardSchema(Signup, { io: 'output' });

  test("encodes instances and rows for Nest's serializer", async () => {
    @Controller()
    class Signups {
      @Get() @SerializeOptions({ schema }) list() {
        const stored = decode(Signup, {
          full_name: 'Jo',
          seats: 2,
          post_code: '0150',
          password: 'x',
        });
        return [stored, { ...HELD, password: 'x', hash: 'x' }];
      }
    }
    const providers = [{ provide: APP_INTERCEPTOR, useClass: StandardSchemaSerializerInterceptor }];
    const server = await startNest('express', { controllers: [Signups], providers });
    onTestFinished(async () => void (await server.close()));
    const shown = { full_name: 'Jo', seats: 2, post_code: '0150' };
    expect((await send(server, '/')).body).toEqual([shown, shown]);
  });

  test('gives issues for what does not fit, and describes no hidden field', () => {
    const { validate, jsonSchema } = schema['~standard'];
    expect(validate({ ...HELD, seats: 'x' })).toMatchObject({ issues: [{ path: ['seats'] }] });
    expect(JSON.stringify(jsonSchema.input({ target: 'openapi-3.0' }))).not.toContain('password');
    expect(() => standardSchema(Signup, { io: 'output', from: 'form' })).toThrow(SchemaError);
  });
});
