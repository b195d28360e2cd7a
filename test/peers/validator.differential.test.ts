import { plainToInstance, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { attempt, decode, type Issue } from 'fieldtag';
import { expect, test } from 'vitest';

type Make = (options: v.ValidationOptions) => PropertyDecorator;

/** The arguments of each built-in decorator that takes some before its options. */
const ARGUMENTS: Record<string, unknown[]> = {
  ArrayContains: [['a']],
  ArrayMaxSize: [1],
  ArrayMinSize: [2],
  ArrayNotContains: [['a']],
  ArrayUnique: [undefined],
  Contains: ['a'],
  Equals: ['a'],
  IsByteLength: [2, 4],
  IsDivisibleBy: [2],
  IsEnum: [{ A: 'a', B: 2 }],
  IsHash: ['md5'],
  IsIn: [['a', 2]],
  IsInstance: [Object],
  IsNotIn: [['a', 2]],
  IsPassportNumber: ['US'],
  IsPostalCode: ['US'],
  IsIdentityCard: ['ES'],
  Length: [2, 4],
  Matches: [/^a.?$/],
  Max: [2],
  MaxLength: [2],
  Min: [2],
  MinLength: [2],
  NotContains: ['a'],
  NotEquals: ['a'],
  MinDate: [new Date(0)],
  MaxDate: [new Date(0)],
};
const STRUCTURAL = [
  'IsOptional',
  'ValidateIf',
  'ValidateNested',
  'ValidateBy',
  'Validate',
  'ValidatePromise',
  'ValidatorConstraint',
];

/** Every built-in constraint decorator, found by where its options have to go. */
const BUILT_IN = Object.entries(v as Record<string, any>)
  .filter(
    ([name]) => name in ARGUMENTS || (/^(Is|Array|Allow)/.test(name) && !STRUCTURAL.includes(name)),
  )
  .map(([name, decorator]): [string, Make] => {
    const lead =
      ARGUMENTS[name] ??
      Array.from({ length: 3 }, (_, n) => Array(n).fill(undefined)).find((args) =>
        takesOptionsAfter(decorator, args),
      )!;
    return [name, (options) => decorator(...lead, options)];
  });

function takesOptionsAfter(decorator: any, args: unknown[]) {
  class Probe {}
  decorator(...args, { message: 'probe' })(Probe.prototype, 'p');
  return (
    v.getMetadataStorage().getTargetValidationMetadatas(Probe, '', false, false)[0]?.message ===
    'probe'
  );
}

const COMMON = BUILT_IN.filter(([name]) =>
  /^(Is(String|Int|Number|Boolean|Array|Defined|NotEmpty|Email|Enum)|Min|MinLength|Length|Matches|ArrayMinSize)$/.test(
    name,
  ),
);

const leaf = fc.constantFrom<unknown>(
  undefined,
  null,
  '',
  'a',
  'ab',
  'abcde',
  '12',
  'jo@example.com',
  'https://example.com',
  0,
  2,
  2.5,
  -3,
  true,
);
const value = fc.oneof(
  { weight: 3, arbitrary: leaf },
  fc.array(
    leaf.filter((item) => item !== undefined),
    { maxLength: 3 },
  ),
);

const options = fc.record(
  {
    each: fc.boolean(),
    groups: fc.subarray(['a', 'b']),
    always: fc.constant(true),
    message: fc.constant('$property of $target: $constraint1'),
  },
  { requiredKeys: [] },
);

const condition = fc.constantFrom<Make>(
  v.IsOptional,
  (o) => v.ValidateIf((_, own) => own !== undefined, o),
  (o) => v.ValidateIf((object) => 'never' in object, o),
);

const decorators = fc
  .array(
    fc.tuple(
      fc.oneof(
        fc.constantFrom(...COMMON).map(([, make]) => make),
        fc.constantFrom(...BUILT_IN).map(([, make]) => make),
        condition,
      ),
      options,
    ),
    { minLength: 1, maxLength: 3 },
  )
  .map((list) => list.map(([make, chosen]) => make(chosen)));

function classOf(
  properties: Record<string, PropertyDecorator[]>,
  Parent: new () => object = class {},
) {
  class Dto extends Parent {}
  for (const [name, list] of Object.entries(properties))
    for (const decorate of list) decorate(Dto.prototype, name);
  return Dto;
}

function flatten(errors: v.ValidationError[], path: string[] = []): string[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => [
    ...Object.entries(constraints).map(
      ([name, message]) => `${[...path, property].join('.')} ${name} ${message}`,
    ),
    ...flatten(children, [...path, property]),
  ]);
}

/**
 * Holds the issues to class-validator's errors. Where a value has the wrong type and no constraint
 * says so, only this library refuses it; those issues are the one intended difference.
 */
function expectSame(issues: Issue[] = [], errors: v.ValidationError[]) {
  const constraints = issues.filter(({ code }) => code === 'constraint');
  expect(
    constraints
      .map(({ path, constraint, message }) => `${path.join('.')} ${constraint} ${message}`)
      .sort(),
  ).toEqual(flatten(errors).sort());
  for (const { code } of issues)
    expect(['constraint', 'invalid_type', 'invalid_value']).toContain(code);
}

/** class-validator's own errors, or `undefined` where one of its validators throws. */
function errorsOf(type: any, input: object, groups?: string[]) {
  try {
    return v.validateSync(plainToInstance(type, input), { groups, forbidUnknownValues: false });
  } catch {
    return undefined;
  }
}

const groups = fc.option(fc.subarray(['a', 'b']), { nil: undefined });

test('the decorators under test are all of the built-in ones', () => {
  expect(BUILT_IN.length).toBeGreaterThan(100);
});

test.each(BUILT_IN)('%s alone gives the same verdicts and messages', (_, make) => {
  const Dto = classOf({ p: [make({})] });
  for (const p of fc.sample(value, 40)) {
    const errors = errorsOf(Dto, { p });
    const { error } = attempt(() => decode(Dto, { p }));
    if (!errors) continue;
    expectSame(error?.issues, errors);
    expect(error !== undefined).toBe(errors.length > 0);
  }
});

test('mixed decorators, each, groups, conditions and inheritance', () => {
  const input = fc.record({ p: value, q: value });
  fc.assert(
    fc.property(
      decorators,
      decorators,
      decorators,
      fc.array(input, { minLength: 5 }),
      groups,
      (parent, own, other, inputs, named) => {
        const Dto = classOf({ p: own }, classOf({ p: parent, q: other }));
        for (const data of inputs) {
          const errors = errorsOf(Dto, data, named);
          if (errors)
            expectSame(attempt(() => decode(Dto, data, { groups: named })).error?.issues, errors);
        }
      },
    ),
  );
});

test('nesting, through validateSync and validate', async () => {
  const child = fc.oneof({ weight: 4, arbitrary: fc.record({ p: value }) }, leaf);
  const nested = fc.oneof(
    child,
    fc.array(
      child.filter((item) => item !== undefined),
      { maxLength: 3 },
    ),
  );
  await fc.assert(
    fc.asyncProperty(
      decorators,
      fc.option(condition),
      options,
      nested,
      groups,
      async (inner, conditional, chosen, data, named) => {
        const Inner = classOf({ p: inner });
        const Outer = classOf({
          n: [
            Type(() => Inner),
            v.ValidateNested({ ...chosen, message: undefined }),
            ...(conditional ? [conditional({})] : []),
          ],
        });
        const errors = errorsOf(Outer, { n: data }, named);
        fc.pre(errors !== undefined);
        expectSame(
          attempt(() => decode(Outer, { n: data }, { groups: named })).error?.issues,
          errors!,
        );
        const awaited = await attempt(() =>
          decode(Outer, { n: data }, { groups: named, async: true }),
        );
        expectSame(
          awaited.error?.issues,
          await v.validate(plainToInstance(Outer, { n: data }), {
            groups: named,
            forbidUnknownValues: false,
          }),
        );
      },
    ),
  );
});
