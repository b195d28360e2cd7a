import * as cv from 'class-validator';
import fc from 'fast-check';
import { attempt, decode, field, patch } from 'fieldtag';
import { describe, expect, test, vi } from 'vitest';
import { DEFAULT_VIEW } from '../../src/schema/view.js';
import { checkPlanOf } from '../../src/validate/plan.js';
import { quickTestOf } from '../../src/validate/quick-tests.js';
import { valueTestOf } from '../../src/validate/value-test.js';

const RUNS = { seed: 14, numRuns: 3000 };

const textOf = (parts: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((list) => list.join(''));
const ODD = [...'.-_@ +%\'"<:/?#&é\u212a\n0', '..', 'xn--', 'a'.repeat(30), 'a'.repeat(62)];
/** A sound text, often with something odd put in or in place of a character. */
const near = (...texts: string[]) =>
  fc
    .tuple(fc.constantFrom(...texts), fc.nat(40), textOf(ODD, 2), fc.nat(2))
    .map(([text, at, odd, cut]) => text.slice(0, at) + odd + text.slice(at + cut));

const texts = textOf(['a', 'é', '山', '🌱', '\ud83c', '\udf31', '\ufe0f', '\ufe0e', ' '], 7);
const bound = fc.integer({ min: 0, max: 7 });
const emailOptions = fc.option(
  fc.oneof(
    ...[
      'allow_display_name',
      'require_display_name',
      'allow_utf8_local_part',
      'require_tld',
      'ignore_max_length',
      'allow_ip_domain',
      'allow_underscores',
      'domain_specific_validation',
    ].map((key) => fc.record({ [key]: fc.boolean() })),
    fc.record({ blacklisted_chars: fc.constantFrom('', '+a') }),
    fc.record({ host_blacklist: fc.subarray(['gmail.com']) }),
    fc.record({ host_whitelist: fc.subarray(['gmail.com']) }),
  ),
  { nil: undefined },
);
enum Level {
  Low,
  High,
}

const CASES: [
  string,
  (...args: any[]) => boolean,
  fc.Arbitrary<unknown[]>,
  fc.Arbitrary<unknown>,
][] = [
  [
    'isLength',
    cv.length,
    fc.tuple(bound, fc.oneof(bound, fc.constantFrom(undefined, null, NaN))),
    texts,
  ],
  ['minLength', cv.minLength, fc.tuple(fc.oneof(bound, fc.constant(2.5))), texts],
  ['maxLength', cv.maxLength, fc.tuple(bound), texts],
  [
    'isEmail',
    cv.isEmail,
    fc.tuple(emailOptions),
    near('a@gmail.com', 'Al.b+c@x-y.example.org', 'a@b.co'),
  ],
  [
    'isUrl',
    cv.isURL,
    fc.constantFrom([undefined], [{ protocols: ['ftp'] }]),
    near('http://a.co', 'https://www.x-y.example/a/b.png?c=1&d#e'),
  ],
  [
    'isEnum',
    cv.isEnum,
    fc.constantFrom([Level], [{ a: 'x', b: 1 }], [['x', 'y']]),
    fc.constantFrom(0, -0, 1, 2, '0', '1', 'Low', 'x', 'a', 'length', 'toString', NaN),
  ],
];

describe.each(CASES)('the quick test of %s', (name, library, allArguments, values) => {
  test('accepts many values, and only those that class-validator accepts', () => {
    let accepted = 0;
    const anyValue = fc.oneof(
      { arbitrary: values, weight: 9 },
      fc.constantFrom(undefined, null, 5, [], ['a'], {}),
    );
    fc.assert(
      fc.property(allArguments, anyValue, (args, value) => {
        if (!quickTestOf(name, args)?.(value)) return true;
        accepted++;
        return library(value, ...args);
      }),
      RUNS,
    );
    expect(accepted).toBeGreaterThan(100);
  });
});

function modelWith(decorator: PropertyDecorator) {
  class Account {
    @field(String) email!: string;
    @field(String, { optional: true }) host?: string;
  }
  decorator(Account.prototype, 'email');
  return Account;
}
const accepts = (model: any, email: string) => !attempt(() => decode(model, { email })).error;

test('a built-in constraint is not asked again about a usual value', () => {
  const Account = modelWith(cv.IsEmail());
  const storage = cv.getMetadataStorage();
  const { constraintCls } = storage
    .getTargetValidationMetadatas(Account, '', false, false)
    .find(({ name }) => name === 'isEmail')!;
  const validate = constraintCls.prototype.validate;
  let calls = 0;
  constraintCls.prototype.validate = function (...args: unknown[]) {
    calls++;
    return validate.apply(this, args);
  };
  const verdicts = ['a@example.com', 'b@example.com', 'c@example.com', 'é@example.com', 'a@'].map(
    (email) => accepts(Account, email),
  );
  expect(verdicts).toEqual([true, true, true, true, false]);
  expect(calls).toBe(3);
});

test('a list of hosts that is filled later still counts', () => {
  const hosts: string[] = [];
  const Account = modelWith(cv.IsEmail({ host_blacklist: hosts }));
  expect([accepts(Account, 'a@example.com'), accepts(Account, 'a@example.com')]).toEqual([
    true,
    true,
  ]);
  hosts.push('example.com');
  expect(accepts(Account, 'a@example.com')).toBe(false);
});

describe("a user's constraint with the name and message of a built-in one", () => {
  const lookalike = (validate: (value: any, args: any) => boolean) =>
    modelWith(
      cv.ValidateBy({
        name: 'isEmail',
        constraints: [undefined],
        validator: {
          validate,
          defaultMessage: cv.buildMessage((each) => `${each}$property must be an email`),
        },
      }),
    );
  const storage = cv.getMetadataStorage();
  const { constraintCls } = storage
    .getTargetValidationMetadatas(modelWith(cv.IsEmail()), '', false, false)
    .find(({ name }) => name === 'isEmail')!;
  const builtIn = storage.getTargetValidatorConstraints(constraintCls)[0]!.instance;

  test.each<[string, (value: any, args: any) => unknown]>([
    ['nothing of the library', () => true],
    ['its function', (value, args) => cv.isEmail(value, args.constraints[0])],
    ['its validator', (value, args) => builtIn.validate(value, args)],
  ])('decides each value, once, when it calls %s', (_, isEmail) => {
    const validate = vi.fn(
      (value, args) => Boolean(isEmail(value, args)) && value.endsWith('.org'),
    );
    const Account = lookalike(validate);
    const verdicts = ['a@example.org', 'a@example.com', 'b@example.org'].map((email) =>
      accepts(Account, email),
    );
    expect(verdicts).toEqual([true, false, true]);
    expect(validate).toHaveBeenCalledTimes(3);
  });

  test('decides a patch, and sees the other fields', () => {
    const Account = lookalike((value, { object }) => value.endsWith(object?.host ?? ''));
    const account = decode(Account, { email: 'a@example.org', host: 'example.org' });
    patch(account, { email: 'b@example.org' });
    expect(() => patch(account, { email: 'c@example.com' })).toThrow('email must be an email');
    expect(account.email).toBe('b@example.org');
  });
});

test('the usual built-in constraints are known by their wording, and a namesake with its own is not', () => {
  const isKnown = (decorator: PropertyDecorator) =>
    valueTestOf(checkPlanOf(modelWith(decorator), DEFAULT_VIEW)[0]) !== undefined;
  const library = cv as any;
  const unknown = Object.entries({
    'IsDefined IsString IsNumber IsInt IsBoolean IsDate IsArray IsNotEmpty IsPositive IsNegative':
      [],
    'IsEmail IsUUID IsUrl IsDateString IsISO8601 IsNumberString IsAlpha IsAlphanumeric IsMongoId':
      [],
    'IsHexColor IsDecimal IsIP ArrayNotEmpty ArrayUnique': [],
    'Length Min Max MinLength MaxLength Equals ArrayMinSize ArrayMaxSize': [1],
    'IsEnum IsIn IsNotIn': [['a']],
    'MinDate MaxDate': [new Date()],
    'Matches Contains': ['a'],
  }).flatMap(([names, args]) =>
    names.split(' ').filter((name) => !isKnown(library[name](...args))),
  );
  expect(unknown).toEqual([]);
  expect(isKnown(cv.ValidateBy({ name: 'isString', validator: { validate: () => true } }))).toBe(
    false,
  );
});
