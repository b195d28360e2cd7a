import { Transform } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDateString,
  IsEmail,
  IsIn,
  IsOptional,
  IsString,
  IsUUID,
  Length,
  MaxLength,
  MinLength,
} from 'class-validator';
import * as z from 'zod';
import { inputsOf, pick } from './shape.js';

const PLANS = ['free', 'team', 'business'] as const;

export class SignUp {
  @IsUUID() inviteId!: string;
  @Transform(({ value }) =>
    typeof value === 'string' ? value.trim().toLowerCase() : (value as unknown),
  )
  @IsEmail()
  email!: string;
  @IsString() @MinLength(8) @MaxLength(72) password!: string;
  @IsString() @Length(2, 60) name!: string;
  @IsDateString() birthday!: string;
  @IsIn(PLANS) plan!: string;
  @IsArray() @IsString({ each: true }) @MaxLength(20, { each: true }) interests!: string[];
  @IsOptional() @IsBoolean() newsletter?: boolean;
}

export const signUpSchema = z.object({
  inviteId: z.uuid(),
  email: z.string().trim().toLowerCase().pipe(z.email()),
  password: z.string().min(8).max(72),
  name: z.string().min(2).max(60),
  birthday: z.union([z.iso.date(), z.iso.datetime({ offset: true })]),
  plan: z.enum(PLANS),
  interests: z.array(z.string().max(20)),
  newsletter: z.boolean().optional(),
});

const NAMES = [
  'Ada Byrne',
  'José Muñoz',
  'Li',
  '山田 花子',
  "Siobhán O'Neill",
  'Sam 🌱',
  'Олена Коваль',
];
const MAILBOXES = ['ada', 'Jose.Munoz', 'li+shop', 'h_yamada', "s.o'neill"];
const HOSTS = ['example.com', 'mail.example.org', 'Example.net', 'my-firm.co.example'];
const INTERESTS = ['cycling', 'jazz', 'board games', 'cafés', 'type design'];

function uuidOf(n: number): string {
  const hex = (seed: number): string =>
    (Math.imul(n + seed, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0');
  return `${hex(1)}-${hex(2).slice(4)}-4${hex(3).slice(5)}-${pick(['8', '9', 'a', 'b'], n)}${hex(4).slice(5)}-${hex(5)}${hex(6).slice(4)}`;
}

export const signUps = inputsOf((n) => ({
  inviteId: uuidOf(n),
  email: `${pick(MAILBOXES, n)}${n}@${pick(HOSTS, n)}${n % 8 === 0 ? ' ' : ''}`,
  password: `correct horse ${n} battery staple`.slice(0, 9 + ((n * 7) % 24)),
  name: pick(NAMES, n),
  birthday: new Date(n * 3.1e10).toISOString().slice(0, n % 3 === 0 ? undefined : 10),
  plan: pick(PLANS, n),
  interests: INTERESTS.slice(n % 6),
  ...(n % 2 === 0 && { newsletter: n % 4 === 0 }),
}));
