import { ForbiddenException } from '@nestjs/common';
import {
  Exclude,
  Expose,
  instanceToPlain,
  plainToInstance,
  Transform,
  Type,
  type ClassTransformOptions,
} from 'class-transformer';
import * as v from 'class-validator';
import {
  attempt,
  bindForm,
  bindQuery,
  decode,
  diff,
  encode,
  field,
  SchemaError,
  toForm,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { encodeIn } from '../../src/codec/encode.js';
import { bindFrom, VIEWS } from '../../src/request/bind-from.js';
import type { Settings } from '../../src/schema/view.js';
import { faultsOf } from '../support/issues.js';

type Options = ClassTransformOptions & v.ValidatorOptions;

/** The settings that the NestJS adapter makes of the two libraries' options. */
const settingsOf = (options: Options): Partial<Settings> => ({
  strategy: 'exposeAll',
  version: options.version,
  exposeDefaultValues: options.exposeDefaultValues ?? false,
  implicitConversion: options.enableImplicitConversion ?? false,
  unknown: options.forbidNonWhitelisted ? 'error' : undefined,
  validator: {
    whitelist: options.whitelist,
    dismissDefaultMessages: options.dismissDefaultMessages,
  },
});

function read(type: any, input: unknown, options: Options = {}, from: 'json' | 'query' = 'json') {
  const views = { ...VIEWS, [from]: VIEWS[from].with(settingsOf(options)) };
  return attempt(() => bindFrom(from, type, input, undefined, views) as any) as any;
}

const write = (value: unknown, options: Options = {}): any =>
  encodeIn(VIEWS.json.with(settingsOf(options)), value, undefined);

const messagesOf = (errors: v.ValidationError[]): string[] =>
  errors.flatMap(({ constraints = {}, children = [] }) => [
    ...Object.values(constraints),
    ...messagesOf(children),
  ]);

/** Holds the instance, or the messages, to those of the two libraries. */
function expectSame(type: any, input: object, options: Options = {}, from?: 'query') {
  const { data, error } = read(type, input, options, from);
  const instance: object = plainToInstance(type, input, options);
  const errors = v.validateSync(instance, { forbidUnknownValues: false, ...options });
  expect(error?.issues.map(({ message }: any) => message) ?? []).toEqual(messagesOf(errors));
  if (!error) expect(data).toEqual(instance);
  return data;
}

const json = (value: unknown) => JSON.parse(JSON.stringify(value));

/** A class with one property `p`, and the metadata that a compiler would give it. */
function dto(designType: unknown, ...decorators: PropertyDecorator[]): any {
  class Dto {}
  if (designType) Reflect.defineMetadata('design:type', designType, Dto.prototype, 'p');
  for (const decorate of decorators) decorate(Dto.prototype, 'p');
  return Dto;
}

class Span {
  @v.IsInt() from!: number;
}
class Bare {}
class Decimal {
  constructor(private readonly text: string) {}
  toString() {
    return this.text;
  }
}

describe('a @Transform that makes what @Type and @ValidateNested expect', () => {
  const parse = (value: unknown) => (typeof value === 'string' ? JSON.parse(value) : value);
  const toSpan = Transform(({ value }) => plainToInstance(Span, [value].flat().map(parse)[0]));
  const toSpans = Transform(({ value }) => plainToInstance(Span, [value].flat().map(parse)));

  test.each([
    [
      'one',
      dto(
        Span,
        Type(() => Span),
        v.ValidateNested(),
        toSpan,
      ),
    ],
    [
      'one, with no metadata',
      dto(
        undefined,
        Type(() => Span),
        v.ValidateNested(),
        toSpan,
      ),
    ],
    ['one, with no @Type', dto(Span, v.ValidateNested(), toSpan)],
    ['one, with neither', dto(undefined, v.ValidateNested(), toSpan)],
    [
      'a list',
      dto(
        Array,
        Type(() => Span),
        v.ValidateNested(),
        toSpans,
      ),
    ],
  ])('%s', (_, Dto) => {
    for (const p of ['{"from":1}', '{"from":"x"}', ['{"from":1}', '{"from":2}']]) {
      expectSame(Dto, { p });
    }
    expectSame(Dto, { p: '{"from":1}' }, {}, 'query');
  });

  test('a plain result becomes the class, and is checked', () => {
    const Dto = dto(
      Span,
      Type(() => Span),
      v.ValidateNested(),
      Transform(({ value }) => parse(value)),
    );
    expect(bindQuery(Dto, 'p={"from":1}')).toHaveProperty('p', expect.any(Span));
    expect(faultsOf(() => bindQuery(Dto, 'p={"from":"x"}'))).toEqual(['constraint p.from']);
  });

  test('a result that is still of the wrong type is refused', () => {
    const Dto = dto(
      Span,
      Type(() => Span),
      Transform(({ value }) => value),
    );
    expect(faultsOf(() => decode(Dto, { p: 5 }))).toEqual(['invalid_type p']);
  });

  test('a scalar @Type leaves the shape and the failures to it', () => {
    const split = Transform(({ value }) => value.split(','));
    expectSame(
      dto(
        Array,
        Type(() => String),
        v.IsArray(),
        split,
      ),
      { p: 'a,b' },
      {},
      'query',
    );
    expectSame(
      dto(
        Number,
        Type(() => Number),
        Transform(({ value }) => value || 1),
      ),
      { p: 'x' },
    );
    const Unmended = dto(
      Number,
      Type(() => Number),
      Transform(({ value }) => value),
    );
    expect(faultsOf(() => decode(Unmended, { p: 'x' }))).toEqual(['invalid_value p']);
  });
});

describe('decorators that settle no type', () => {
  const subTypes = [
    { name: 'span', value: Span },
    { name: 'bare', value: Bare },
  ];
  const tagged = Type(() => Object, { discriminator: { property: 'kind', subTypes } });
  const chosen = Type((help) => (help!.object.p.from ? Span : Bare));
  const CASES: [string, PropertyDecorator[], unknown[]][] = [
    ['@ValidateNested alone', [v.ValidateNested()], [{ a: 1 }, [{ a: 1 }], undefined]],
    ['a bare class', [Type(() => Bare), v.ValidateNested()], [{ a: 1 }, [{ a: 1 }], undefined]],
    ['a bare class, not nested', [Type(() => Bare), v.Allow()], [{ a: 1 }, 'text']],
    [
      'a bare variant',
      [tagged, v.ValidateNested()],
      [
        { kind: 'bare', a: 1 },
        { kind: 'span', from: 'x' },
      ],
    ],
    [
      'a class picked from the input',
      [chosen, v.ValidateNested()],
      [{ a: 1 }, { from: 'x' }, { from: 1 }],
    ],
  ];

  test.each(CASES)(
    '%s works as under Nest, and is a SchemaError outside',
    (_, decorators, values) => {
      const Dto = dto(undefined, ...decorators);
      for (const p of values) {
        for (const whitelist of [undefined, true]) {
          const data = expectSame(Dto, { p: structuredClone(p) }, { whitelist });
          if (data) expect(write(data)).toEqual(json(instanceToPlain(data)));
        }
      }
      expect(() => decode(Dto, {})).toThrow(SchemaError);
    },
  );

  test('a whitelist can refuse their keys', () => {
    const options = { whitelist: true, forbidNonWhitelisted: true };
    const { error } = read(dto(undefined, v.ValidateNested()), { p: [{ a: 1 }] }, options);
    expect(error.issues).toMatchObject([{ code: 'unknown_key', path: ['p', 0, 'a'] }]);
  });

  test('a @field of a bare class stays a mistake', () => {
    expect(() => read(dto(undefined, field(Bare) as any), {})).toThrow('Bare has no fields');
  });
});

describe.each([true, false])('@Type of a built-in class (metadata: %s)', (hasMetadata) => {
  const typed = (design: unknown, named: any, ...decorators: PropertyDecorator[]) =>
    dto(
      hasMetadata ? design : undefined,
      Type(() => named),
      ...decorators,
    );

  test('converts input', () => {
    expectSame(typed(Array, Number, v.IsArray()), { p: [['1', 2], [[3]]] });
    expectSame(typed(Number, Number, v.IsNumber()), { p: new Decimal('19.90') });
    expectSame(typed(String, String), { p: new Decimal('19.90') });
    expectSame(typed(Set, Set), { p: ['a', 'b'] });
    expectSame(typed(Map, Map), { p: { a: 1 } });
    expectSame(typed(Buffer, Buffer), { p: 'text' });
  });

  test('applies no rule of forms to JSON', () => {
    expectSame(typed(Array, String, v.IsArray()), { p: 'a' });
    expectSame(typed(Array, Number, v.IsArray()), { p: ['1', ''] });
    expectSame(typed(Number, Number, v.IsOptional(), v.IsInt(), v.Min(1)), { p: '' });
    expectSame(typed(Date, Date, v.IsOptional(), v.IsDate()), { p: '' });
  });

  test('converts output', () => {
    for (const [named, p] of [
      [Number, '19.90'],
      [Number, [[new Decimal('1.5')], 'x', null]],
      [Boolean, 1],
      [String, new Decimal('7')],
      [Date, 86_400_000],
    ]) {
      const instance = Object.assign(new (typed(named, named))(), { p });
      expect(encode(instance)).toEqual(json(instanceToPlain(instance)));
    }
  });

  test('a list of lists of models needs a constraint that says so', () => {
    const p = [[{ from: 1 }]];
    expectSame(typed(Array, Span, v.ValidateNested(), v.IsArray({ each: true })), { p });
    expect(read(typed(Array, Span, v.ValidateNested()), { p }).success).toBe(false);
  });
});

test('a list of lists under a cast goes through a form, a copy and a diff', () => {
  const Grid = dto(
    Array,
    Type(() => Number),
  );
  const grid = bindQuery(Grid, 'p[0][0]=1&p[0][1]=1&p[1][0]=2') as object;
  expect(grid).toEqual({ p: [[1, 1], [2]] });
  expect(bindForm(Grid, toForm(grid))).toEqual(grid);
  expect(decode(Grid, grid)).toEqual(grid);
  expect(diff(new Grid(), grid)).toEqual({ p: [[1, 1], [2]] });
});

test('under Nest, an output @Transform runs for a key that holds undefined', () => {
  const Dto = dto(
    Array,
    Transform(({ value }) => value ?? []),
  );
  for (const instance of [new Dto(), Object.assign(new Dto(), { p: undefined })]) {
    expect(write(instance)).toEqual(instanceToPlain(instance));
  }
});

test('a list that holds itself is an issue under a cast', () => {
  const p: unknown[] = [];
  p.push(p, p);
  expect(
    attempt(() =>
      decode(
        dto(
          Array,
          Type(() => Number),
        ),
        { p },
      ),
    ).success,
  ).toBe(false);
});

describe('options', () => {
  test('exposeDefaultValues', () => {
    class Filter {
      @Expose() @Transform(({ value }) => value === 'yes') visible = true;
    }
    expect(expectSame(Filter, {}, { exposeDefaultValues: true }).visible).toBe(true);
    expect(expectSame(Filter, {}).visible).toBe(false);
  });

  test('enableImplicitConversion', () => {
    const options = { enableImplicitConversion: true };
    expectSame(dto(String, v.IsString()), { p: 4021 }, options);
    expectSame(
      dto(
        String,
        Transform(({ value }) => value.trim()),
      ),
      { p: 4021 },
      options,
    );
    expectSame(dto(Date, v.IsDate()), { p: 86_400_000 }, options);
    expectSame(dto(Number, v.Min(1)), { p: '' }, options);
  });

  test('dismissDefaultMessages', () => {
    const Dto = dto(String, v.IsEmail(), v.MinLength(5, { message: '$property is short' }));
    expectSame(Dto, { p: 'a' }, { dismissDefaultMessages: true });
  });

  test.each([undefined, 1, 2, 3])('version %s', (version) => {
    class Versioned {
      @Expose({ since: 2, until: 3 }) a = 'a';
      @Transform(({ value }) => `${value}!`, { since: 3 }) b = 'b';
    }
    const data = expectSame(Versioned, { a: 'x', b: 'y' }, { version });
    expect(write(data, { version })).toEqual(instanceToPlain(data, { version }));
  });

  test('whitelist: false keeps undeclared keys, but none that is locked or a member', () => {
    class Open {
      @v.IsString() name = '';
      @Exclude() role = 'member';
      run() {}
    }
    const input = JSON.parse(
      '{"more":{"a":"1"},"role":"x","run":1,"constructor":1,"__proto__":{"b":1}}',
    );
    const kept = { name: '', role: 'member', more: { a: '1' } };
    expect({ ...expectSame(Open, input, { whitelist: false }) }).toEqual(kept);
    expect({ ...read(Open, 'more[a]=1&Role=x', { whitelist: false }, 'query').data }).toEqual(kept);
    const Declared = dto(undefined, field(String) as any);
    expect(read(Declared, { p: '', more: 1 }, { whitelist: false }).data).toEqual({ p: '' });
  });
});

test('under Nest, output keeps its promises, and what JSON cannot hold is null', async () => {
  class Account {
    @Exclude() password = 'secret';
    @Transform(async () => [new Span(), { rate: NaN, at: new Date(NaN) }]) later = 1;
    @Type(() => Account) owner?: unknown;
  }
  const output = write(
    Object.assign(new Account(), { owner: Promise.resolve({ password: 'secret' }) }),
  );
  expect(await output.later).toEqual([{}, { rate: null, at: null }]);
  expect(await output.owner).toEqual({});
});

test('an HTTP exception in a @Transform passes through', () => {
  const forbid = Transform(() => {
    throw new ForbiddenException();
  });
  expect(() => decode(dto(String, forbid), { p: '' })).toThrow(ForbiddenException);
});

test.each([String, Object, undefined])(
  'a blank choice is absent when the metadata is %s',
  (design) => {
    for (const choice of [v.IsEnum({ Open: 'open' }), v.IsIn(['open'])]) {
      const Dto = dto(design, v.IsOptional(), choice);
      expect(bindQuery(Dto, 'p=')).toEqual({});
      expect(faultsOf(() => decode(Dto, { p: '' }))).toEqual(['constraint p']);
    }
    expect(bindQuery(dto(design, v.IsIn(['', 'open'])), 'p=')).toEqual({ p: '' });
  },
);

test('@ValidateIf sees a sibling with no decorator, which is dropped all the same', () => {
  class Payment {
    method = 'cash';
    @v.ValidateIf((o) => o.method === 'card' || o.extra?.card) @v.IsString() number?: string;
  }
  expect(faultsOf(() => decode(Payment, { method: 'card' }))).toEqual(['constraint number']);
  expect(faultsOf(() => bindQuery(Payment, 'extra[card]=1'))).toEqual(['constraint number']);
  const paid = decode(Payment, { method: 'card', number: '1', extra: {} });
  expect({ ...paid }).toStrictEqual({ method: 'cash', number: '1' });
});

test('an @IsOptional with no name, as before class-validator 0.14.2, is still one', () => {
  const other = 'other';
  const Dto = dto(String, v.IsOptional(), field(String) as any);
  const Conditional = dto(
    String,
    v.ValidateIf((o) => o[other] !== null && o[other] !== undefined),
    field(String) as any,
  );
  for (const entry of v.getMetadataStorage().getTargetValidationMetadatas(Dto, '', false, false)) {
    delete entry.name;
  }
  expect(decode(Dto, { p: null })).toEqual({ p: null });
  expect(faultsOf(() => decode(Conditional, { p: null }))).toEqual(['invalid_type p']);
});
