import { Expose, Transform, Type } from 'class-transformer';
import {
  IsBoolean,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  Max,
  Min,
  MinLength,
} from 'class-validator';
import { field, t } from 'fieldtag';
import * as v from 'valibot';
import * as z from 'zod';
import { inputsOf, isData, refuse, type Shape } from './shape.js';

class User {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String) email!: string;
  @field(t.int) age!: number;
  @field(Number) score!: number;
  @field(Boolean) active!: boolean;
  @field(String) city!: string;
  @field(String, { optional: true }) note?: string;
}

class PlainUser {
  id!: number;
  name!: string;
  email!: string;
  age!: number;
  score!: number;
  active!: boolean;
  city!: string;
  note?: string;
}

class ExposedUser {
  @Expose() id!: number;
  @Expose() name!: string;
  @Expose() email!: string;
  @Expose() age!: number;
  @Expose() score!: number;
  @Expose() active!: boolean;
  @Expose() city!: string;
  @Expose() note?: string;
}

class ValidatedUser {
  @IsInt() id!: number;
  @IsString() @MinLength(1) name!: string;
  @IsString() email!: string;
  @IsInt() @Min(0) @Max(150) age!: number;
  @IsNumber() score!: number;
  @IsBoolean() active!: boolean;
  @IsString() city!: string;
  @IsOptional() @IsString() note?: string;
}

class FormUser extends PlainUser {
  @Type(() => Number) declare id: number;
  @Type(() => Number) declare age: number;
  @Type(() => Number) declare score: number;
  @Transform(({ value }) => value === 'true') declare active: boolean;
}

const int = v.pipe(v.number(), v.safeInteger());

export const flat: Shape = {
  name: 'flat',
  inputs: inputsOf((n) => ({
    id: 1000 + n,
    name: `User ${n}`,
    email: `user${n}@example.com`,
    age: 20 + n,
    score: n + 0.5,
    active: n % 2 === 0,
    city: `Town${n}`,
    ...(n % 3 === 0 && { note: `note${n}` }),
  })),
  model: User,
  transformed: PlainUser,
  exposed: ExposedUser,
  validated: ValidatedUser,
  formModel: FormUser,
  zod: z.object({
    id: z.int(),
    name: z.string(),
    email: z.string(),
    age: z.int(),
    score: z.number(),
    active: z.boolean(),
    city: z.string(),
    note: z.string().optional(),
  }),
  valibot: v.object({
    id: int,
    name: v.string(),
    email: v.string(),
    age: int,
    score: v.number(),
    active: v.boolean(),
    city: v.string(),
    note: v.optional(v.string()),
  }),
  decodeByHand(input) {
    if (!isData(input)) refuse();
    const { id, name, email, age, score, active, city, note } = input;
    const user = new User();
    user.id = Number.isSafeInteger(id) ? (id as number) : refuse();
    user.name = typeof name === 'string' ? name : refuse();
    user.email = typeof email === 'string' ? email : refuse();
    user.age = Number.isSafeInteger(age) ? (age as number) : refuse();
    user.score = Number.isFinite(score) ? (score as number) : refuse();
    user.active = typeof active === 'boolean' ? active : refuse();
    user.city = typeof city === 'string' ? city : refuse();
    if (note !== undefined) user.note = typeof note === 'string' ? note : refuse();
    return user;
  },
  encodeByHand(instance) {
    const { id, name, email, age, score, active, city, note } = instance as User;
    return { id, name, email, age, score, active, city, note };
  },
  spoil: (input) => ({ ...input, age: 'old' }),
  change: (n) => ({ name: `Name ${n}`, age: n, active: n % 2 === 0 }),
  paths: ['name', 'age', 'city', 'note'],
};
