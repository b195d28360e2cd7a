import {
  IsDefined,
  IsEmail,
  IsNotEmpty,
  Length,
  Matches,
  MaxLength,
  MinLength,
  registerDecorator,
} from 'class-validator';
import {
  attempt,
  bindForm,
  configure,
  decode,
  encode,
  field,
  MappingError,
  mapTo,
  partial,
  patch,
  set,
  standardSchema,
  t,
  type Message,
  type MessageDetails,
  type TypeSpec,
} from 'fieldtag';
import { loadConfig } from 'fieldtag/config';
import { afterEach, describe, expect, expectTypeOf, test, vi } from 'vitest';
import { save } from '../config/support.js';

afterEach(() => configure({ message: undefined }));

const errorOf = (action: () => unknown) => attempt(action).error!;
const textsOf = (action: () => unknown) => errorOf(action).issues.map(({ message }) => message);

function detailsOf(type: TypeSpec, input: unknown) {
  const seen: MessageDetails[] = [];
  errorOf(() => decode(type, input, { message: (_, details) => void seen.push(details) }));
  return seen;
}

class Address {
  @field(t.int) zip!: number;
}
class User {
  @field('full_name', String, { message: 'Your name, please', description: 'Name' }) name!: string;
  @field(t.int, { message: ({ code }) => (code === 'required' ? 'Your age, please' : undefined) })
  age!: number;
  @field([t.int], { message: 'Numbers, please' }) lucky: number[] = [];
  @field(Address, { optional: true, message: 'An address, please' }) address?: Address;
}
const valid = { full_name: 'Ann', age: 30 };

describe('the nearest message wins', () => {
  test('a field, then the call, then configure, then English', () => {
    const only =
      (key: string, text: string): Message =>
      ({ path }) =>
        path.at(-1) === key ? undefined : text;
    configure({ message: only('other', 'configured') });
    const message: Message = ({ path }) =>
      path.length === 1 && path[0] !== 'other' ? 'called' : undefined;
    const input = { age: 'x', address: {}, other: 1 };
    expect(errorOf(() => decode(User, input, { message, unknown: 'error' })).byField()).toEqual({
      full_name: ['Your name, please'],
      age: ['called'],
      'address.zip': ['configured'],
      other: ['is not a known key'],
    });
  });

  test('configure keeps its message until it is given another', () => {
    configure({ message: () => 'configured' });
    configure({});
    expect(textsOf(() => decode(String, 1))).toEqual(['configured']);
    configure({ message: undefined });
    expect(textsOf(() => decode(String, 1))).toEqual(['expected text, got a number']);
  });

  test('a call inside t.custom is nearer than the one around it, and configure is not', () => {
    const around = (message?: Message) =>
      [t.custom({ decode: (v) => decode(String, v, { message }), encode: String })] as const;
    configure({ message: () => 'configured' });
    const message: Message = (issue, { expected }) =>
      `${expected} at ${issue.path}: ${issue.message}`;
    expect(
      textsOf(() =>
        decode(
          around(() => 'inner'),
          [1],
          { message },
        ),
      ),
    ).toEqual(['inner']);
    expect(textsOf(() => decode(around(), [1], { message }))).toEqual([
      'text at 0: expected text, got a number',
    ]);
  });

  test('each is asked once, with the finished issue', () => {
    const message = vi.fn<Message>();
    const configured = vi.fn<Message>();
    configure({ message: configured });
    const { issues } = errorOf(() =>
      loadConfig(Address, { files: [save('a.yaml', 'zip: x')], message }),
    );
    expect(issues[0]!.location).toMatchObject({ line: 1, column: 6 });
    for (const { mock } of [message, configured])
      expect(mock.calls.map(([issue]) => issue)).toEqual(issues);
  });
});

describe("a field's message", () => {
  test('covers its value and its items, but not what is inside a nested model', () => {
    const fieldsFor = (more: object) =>
      errorOf(() => decode(User, { ...valid, ...more }, { unknown: 'error' })).byField();
    expect(fieldsFor({ lucky: [1, 'x'], address: 1 })).toEqual({
      'lucky[1]': ['Numbers, please'],
      address: ['An address, please'],
    });
    expect(fieldsFor({ address: { other: 1 } })).toEqual({
      'address.zip': ['is required: expected a whole number'],
      'address.other': ['is not a known key'],
    });
  });

  const user = () => decode(User, valid);
  test.each<[string, () => unknown]>([
    ['a form', () => bindForm(User, 'full_name=a&age=1&lucky=x')],
    ['a form with broken JSON', () => bindForm(User, 'full_name=a&age=1&lucky[$json]={')],
    ['patch', () => patch(user(), { lucky: ['x'] })],
    ['set', () => set(user(), 'lucky[0]', 'x')],
    ['encode', () => encode(Object.assign(user(), { lucky: ['x'] }))],
    ['mapTo', () => mapTo(User, { name: 'a', age: 1, lucky: ['x'] })],
    ['a derived class', () => decode(partial(User), { lucky: ['x'] })],
    ['an instance as input', () => decode(User, Object.assign(user(), { lucky: ['x'] }))],
    ['a variable', () => loadConfig(User, { env: { FULL_NAME: 'a', AGE: '1', LUCKY: 'x' } })],
    [
      'a YAML tag',
      () => loadConfig(User, { files: [save('a.yaml', 'full_name: a\nage: 1\nlucky: !Ref a')] }),
    ],
  ])('holds in %s', (_, action) => {
    expect(textsOf(action)).toEqual(['Numbers, please']);
  });

  test('is listed once for several constraints', () => {
    class Login {
      @field(String, { message: 'Eight digits' }) @MinLength(8) @Matches(/^\d+$/) pin!: string;
    }
    expect(textsOf(() => decode(Login, { pin: 'a' }))).toEqual(['Eight digits']);
  });
});

describe('details', () => {
  test.each<[TypeSpec, unknown, object]>([
    [String, undefined, { reason: 'missing', expected: 'text', params: {} }],
    [t.int, [], { reason: 'wrongType', expected: 'integer', params: { got: 'list' } }],
    [Date, '2031-02-30', { reason: 'noSuchDate', expected: 'date', params: {} }],
    [
      t.enum(['a', 2]),
      'b',
      { reason: 'notInEnum', expected: 'enum', params: { values: ['a', 2] } },
    ],
    [t.enum(['a']), undefined, { reason: 'missing', expected: 'enum', params: { values: ['a'] } }],
    [
      t.tuple(String, Date),
      1,
      { reason: 'wrongType', expected: 'tuple', params: { length: 2, got: 'number' } },
    ],
    [
      t.union(Date, t.enum(['now'])),
      1,
      {
        reason: 'noUnionMember',
        expected: 'union',
        params: {
          members: [
            { expected: 'date', params: {} },
            { expected: 'enum', params: { values: ['now'] } },
          ],
        },
      },
    ],
  ])('name the type and its parameters (%#)', (type, input, details) => {
    expect(detailsOf(type, input)).toEqual([details]);
  });

  test("give a constraint's arguments and the field, and never the value", () => {
    class Login {
      @field('pass', String, { description: 'Password' })
      @Length(12, 99, { message: '$value is short' })
      password!: string;
    }
    expect(detailsOf(Login, { pass: 'hunter2' })).toEqual([
      {
        reason: 'constraint',
        expected: 'isLength',
        params: { args: [12, 99], hasOwnMessage: true },
        field: { property: 'password', name: 'pass', description: 'Password' },
      },
    ]);
  });

  test('are typed by their reason', () => {
    const [details] = detailsOf(t.enum(['a']), 'b') as [MessageDetails];
    expectTypeOf(details.params.limit).toEqualTypeOf<number | undefined>();
    if (details.reason === 'tooDeep') expectTypeOf(details.params.limit).toEqualTypeOf<number>();
    expect(details.reason === 'notInEnum' && details.params.values.length).toBe(1);
  });

  test('say which format a file was taken for', () => {
    const message: Message = (_, { reason, params }) => `${reason} ${params.guessedFormat}`;
    expect(
      textsOf(() => loadConfig(Address, { files: [save('a.conf', 'a: "b')], message })),
    ).toEqual(['openQuote YAML']);
  });
});

describe("a constraint's own message", () => {
  class Signup {
    @field(String)
    @MinLength(2, { message: 'Too short' })
    @IsNotEmpty({ message: 'Enter a $property' })
    @MaxLength(9, { message: 'Too long' })
    name!: string;
    @field(String) @IsEmail({}, { message: 'Enter an address' }) email!: string;
    @field(String)
    @IsNotEmpty()
    @MaxLength(9, { message: 'Too long' })
    @IsDefined({ message: 'For admins', groups: ['admin'] })
    @MinLength(1, { groups: ['user'] })
    city!: string;
  }
  const message: Message = (_, { constraintMessage }) => constraintMessage;
  const REQUIRED = 'is required: expected text';

  test('is shown for a missing value only when asked for', () => {
    expect(textsOf(() => decode(Signup, {}))).toEqual([REQUIRED, REQUIRED, REQUIRED]);
    expect(textsOf(() => bindForm(Signup, '', { message }))).toEqual([
      'Enter a name',
      'Enter an address',
      'For admins',
    ]);
    expect(textsOf(() => decode(Signup, {}, { message, groups: ['user'] }))[2]).toBe(REQUIRED);
  });

  test('stands for null too, but not for a value of another type', () => {
    const input = { name: null, email: 1, city: 'Oslo' };
    expect(textsOf(() => decode(Signup, input, { message }))).toEqual([
      'Enter a name',
      'expected text, got a number',
    ]);
    const signup = decode(Signup, { name: 'Ann', email: 'a@example.com', city: 'Oslo' });
    expect(textsOf(() => patch(signup, { name: null }, { message }))).toEqual(['Enter a name']);
  });
});

test('an async constraint is reworded once it has failed', async () => {
  class Account {
    @field(String) name!: string;
  }
  const validator = {
    validate: async (name: string) => name !== 'taken',
    defaultMessage: () => 'is taken',
  };
  registerDecorator({ name: 'isFree', target: Account, propertyName: 'name', validator });
  const message = vi.fn<Message>(
    (issue, { expected, field }) => `${field?.name} ${expected} ${issue.message}`,
  );
  const { validate } = standardSchema(Account, { message })['~standard'];
  expect(await validate({ name: 'free' })).toEqual({ value: { name: 'free' } });
  expect(message).not.toHaveBeenCalled();
  expect(await validate({ name: 'taken' })).toMatchObject({
    issues: [{ message: 'name isFree is taken' }],
  });
});

test("an issue of the user's own making is reworded too", () => {
  const refuse = () => {
    throw new MappingError([{ code: 'conflict', path: ['a'], message: 'no' }]);
  };
  expect(detailsOf(t.custom({ decode: refuse, encode: String }), 1)).toEqual([
    { reason: 'custom', expected: 'value', params: {} },
  ]);
});

test('no issue is listed twice', () => {
  expect(
    textsOf(() => bindForm(t.record(t.record(t.unknown)), 'a[b][$json]={&a[b][$json]={')),
  ).toEqual(['expected JSON, as the key ends in [$json]']);
});

test('a reworded message is cut short like any other', () => {
  expect(textsOf(() => decode(String, 1, { message: () => 'a'.repeat(9000) }))).toEqual([
    `${'a'.repeat(1999)}…`,
  ]);
});

test('what a message throws is passed on', () => {
  expect(() => decode(String, 1, { message: () => JSON.parse('{') })).toThrow(SyntaxError);
});
