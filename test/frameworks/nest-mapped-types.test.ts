import * as mappedTypes from '@nestjs/mapped-types';
import * as swagger from '@nestjs/swagger';
import { Exclude, Transform } from 'class-transformer';
import { MinLength } from 'class-validator';
import { transformSync } from 'esbuild';
import { decode, encode, field, model, pick, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

const wasRegistryMissing = !Reflect.get(globalThis, 'classValidatorMetadataStorage');

class Stamped {
  @field(t.int, { readOnly: true }) id!: number;
  @field(Date) createdAt!: Date;
}
@model({ naming: 'snake_case', unknown: 'error' })
class Create extends Stamped {
  @field(String) fullName!: string;
  @field(String) get initial(): string {
    return this.fullName[0]!;
  }
}
class Early extends mappedTypes.PartialType(Create) {}

test('PartialType keeps fields that were declared before class-validator was first used', () => {
  expect(wasRegistryMissing).toBe(true);
  expect(decode(Early, { full_name: 'Jo' })).toEqual({ fullName: 'Jo' });
  expect(faultsOf(() => decode(Early, { full_name: 1, id: 2 }))).toEqual([
    'unknown_key id',
    'invalid_type full_name',
  ]);
});

describe.each([
  ['@nestjs/mapped-types', mappedTypes as unknown as typeof swagger],
  ['@nestjs/swagger', swagger],
])('%s', (_, { IntersectionType, OmitType, PartialType, PickType }) => {
  test('keeps the options of @model, for inherited and added fields too', () => {
    class Update extends PickType(Create, ['createdAt']) {
      @field(String) changeNote!: string;
    }
    expect(faultsOf(() => decode(Update, { full_name: 'Jo' }))).toEqual([
      'required created_at',
      'required change_note',
      'unknown_key full_name',
    ]);
  });

  test('lets each part of an intersection name its own fields', () => {
    class Paging {
      @field(t.int) perPage!: number;
    }
    const Both = IntersectionType(PickType(Create, ['fullName']), Paging);
    expect(faultsOf(() => decode(Both, {}))).toEqual(['required full_name', 'required perPage']);
  });

  test('does not turn a getter into input', () => {
    const input = { created_at: '2031-03-04', full_name: 'Jo', initial: 'X' };
    expect(faultsOf(() => decode(OmitType(Create, ['id']), input))).toEqual([
      'unknown_key initial',
    ]);
  });

  test('takes a class that pick made, with all its rules', () => {
    class User {
      @field(String) @MinLength(2) @Transform(({ value }) => `${value}!`) name!: string;
      @field(String) @Exclude({ toPlainOnly: true }) password!: string;
      @field(String) role!: string;
    }
    const Login = PartialType(pick(User, ['name', 'password']));
    const login = decode(Login, { name: 'a', password: 'b', role: 'admin' });
    expect(login).toEqual({ name: 'a!', password: 'b' });
    expect(encode(login)).toEqual({ name: 'a!!' });
    expect(faultsOf(() => decode(Login, { name: '' }))).toEqual(['constraint name']);
  });

  test('takes a class that was compiled with standard decorators', () => {
    const { code } = transformSync(
      `class Base { @field(Number, { readOnly: true }) id; @field(Number) unitPrice; }
       @model({ naming: 'snake_case' }) class Item extends Base {}`,
      { target: 'es2022' },
    );
    const Item = new Function('field', 'model', `${code}; return Item`)(field, model);
    const Update = PartialType(Item);
    expect(decode(Update, { id: 1, unit_price: 2 })).toEqual({ unitPrice: 2 });
    expect(faultsOf(() => decode(Update, { unit_price: 'a' }))).toEqual([
      'invalid_type unit_price',
    ]);
  });
});

test('rest takes no name that OmitType left out', () => {
  class User {
    @field(String) role = 'user';
    @field(t.record(t.unknown), { rest: true }) extra = {};
  }
  expect(decode(mappedTypes.OmitType(User, ['role']), { role: 'admin', a: 1 }).extra).toEqual({
    a: 1,
  });
});
