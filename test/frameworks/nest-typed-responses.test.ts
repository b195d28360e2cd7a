import { PartialType } from '@nestjs/mapped-types';
import { Exclude, Expose } from 'class-transformer';
import { IsString } from 'class-validator';
import { field, omit, pick } from 'fieldtag';
import { ClassSerializerInterceptor, FieldtagInterceptor, ValidationPipe } from 'fieldtag/nest';
import { DataTypes, Model, Sequelize } from 'sequelize';
import { describe, expect, test } from 'vitest';

// Half-way through a migration, classes with and without `@field` meet.

class Legacy {
  @IsString() name = 'n';
  @IsString() email = 'e';
  @Exclude() password = 'SECRET';
}

describe.each([FieldtagInterceptor, ClassSerializerInterceptor])('%o', (Interceptor) => {
  const sent = (value: object, type: new () => object) =>
    new Interceptor({}).serialize(value, { type });

  test('keeps the @Exclude of an entity that another old class describes', () => {
    class AuthorDto {
      @Expose() name!: string;
    }
    class PostDto {
      @field(AuthorDto) author!: AuthorDto;
    }
    expect(sent({ author: new Legacy() }, PostDto)).toEqual({ author: { name: 'n', email: 'e' } });
  });

  test('leaves out what pick or omit took from an old class', () => {
    const row = { ...new Legacy() };
    expect(sent(row, pick(Legacy, ['name']))).toEqual({ name: 'n' });
    expect(sent({ ...row, url: 'u' }, pick(Legacy, ['name']))).toEqual({ name: 'n', url: 'u' });
    expect(sent(row, omit(Legacy, ['password']))).toEqual({ name: 'n', email: 'e' });
  });
});

test("PartialType keeps a derived class's lone @Exclude", async () => {
  class Changes extends PartialType(omit(Legacy, ['email'])) {}
  const pipe = new ValidationPipe({ transform: true });
  const dto = await pipe.transform({ password: 'sent' }, { type: 'body', metatype: Changes });
  expect(dto.password).not.toBe('sent');
});

test("FieldtagInterceptor writes an old Sequelize model's columns, less the excluded ones", () => {
  class User extends Model {
    @Exclude() declare password: string;
  }
  const sequelize = new Sequelize({ dialect: 'postgres' });
  User.init({ name: DataTypes.TEXT, password: DataTypes.TEXT }, { sequelize });
  const user = User.build({ id: 1, name: 'n', password: 'SECRET' });
  expect(new FieldtagInterceptor({}).serialize(user, {})).toEqual({ id: 1, name: 'n' });
});
