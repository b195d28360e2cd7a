import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import * as nest from '@nestjs/common';
import * as transformer from 'class-transformer';
import fc from 'fast-check';
import { FieldtagInterceptor, FieldtagPipe } from 'fieldtag/nest';
import { expect, test } from 'vitest';
import {
  compile,
  COMPILERS,
  INPUTS,
  outcomeOf,
  OUTPUTS,
  PIPE_OPTIONS,
  responseOf,
  SERIALIZER_OPTIONS,
  spelled,
} from './support/nest-untidy.js';

type Outcome = { status: number; value: any };
interface Call {
  name: string;
  sent: unknown;
  type: 'body' | 'query';
  compiler: string;
  options: nest.ValidationPipeOptions;
  ours: Outcome;
  theirs: Outcome;
}

const isAny = (call: Call, ...names: string[]) => names.includes(call.name);
const isImplicit = ({ options }: Call) =>
  options.transformOptions?.enableImplicitConversion === true;
const isRefused = ({ status }: Outcome) => status === 400 || status === 422;
const MISTYPED: Record<string, (sent: any) => boolean> = {
  text: (sent) => typeof sent === 'number',
  'optional text': (sent) => typeof sent !== 'string',
  'only optional': (sent) => typeof sent !== 'string',
  whole: (sent) => typeof sent === 'string',
  flag: (sent) => typeof sent !== 'boolean',
  status: (sent) => sent !== 'on',
  date: (sent) => sent === 'x' || typeof sent === 'number',
  texts: (sent) => !Array.isArray(sent) || sent[0] === 1,
  'typed list': (sent) => !Array.isArray(sent),
  nested: (sent) => Array.isArray(sent) || typeof sent === 'string',
  'nested list': (sent) => !Array.isArray(sent) || sent[0] === 'a',
  'checked in a group': (sent) => sent === 'b',
  conditional: (sent) => typeof sent === 'number',
  grouped: (sent) => typeof sent === 'number',
  versioned: (sent) => typeof sent === 'number',
};

/** Each difference, under the words with which docs/migrating.md lists it, and where it may show. */
const LISTED: Record<string, (call: Call) => boolean> = {
  '`"false"` is `false`': (c) =>
    c.sent === 'false' && (isAny(c, 'typed flag') || (isAny(c, 'flag') && isImplicit(c))),
  'A query or a form is converted': (c) =>
    c.type === 'query' && (c.sent === '' || isAny(c, 'whole', 'flag', 'texts', 'typed list')),
  'Implicit conversion also goes by constraints': (c) =>
    isImplicit(c) &&
    (isAny(c, 'date text') ||
      (c.compiler === 'no metadata' && c.ours.status === 200 && c.name in MISTYPED)),
  'Implicit conversion reaches into lists': (c) =>
    isImplicit(c) && isAny(c, 'texts', 'no @Type on a list') && c.ours.status === 200,
  'gets the text that was sent': (c) => isImplicit(c) && isAny(c, 'parsed flag', 'exposed default'),
  'an `@Exclude`d key': (c) =>
    c.options.forbidNonWhitelisted === true && isAny(c, 'excluded', 'grouped') && isRefused(c.ours),
  'is left as it was sent': (c) => isImplicit(c) && isAny(c, 'never checked'),
  'needs no `@Type`': (c) => isAny(c, 'date') && c.ours.status === 200,
  'A `Date` must be ISO 8601': (c) => isAny(c, 'typed date') && isRefused(c.ours),
  'is no decimal number': (c) => isAny(c, 'typed number') && c.sent === 'x' && isRefused(c.ours),
  'A value of the wrong type is refused': (c) =>
    c.sent != null &&
    isRefused(c.ours) &&
    (MISTYPED[c.name]?.(c.sent) === true ||
      (c.theirs.status === 200 && /\.(from|r): expected a number/.test(c.ours.value.message))),
  'A list of lists of models': (c) => isAny(c, 'nested lists') && isRefused(c.ours),
  'with no `@Type`, the compiled class': (c) =>
    isAny(c, 'no @Type') && c.compiler !== 'no metadata',
  'Nested constraints run': (c) => isAny(c, 'no @ValidateNested') && isRefused(c.ours),
  '`whitelist` reaches every nested class': (c) =>
    c.options.whitelist === true && isAny(c, 'no @ValidateNested', 'never checked'),
  'A discriminator is not deleted': (c) =>
    isAny(c, 'discriminated') && c.options.whitelist === true && (c.sent as any)?.kind === 'bare',
  'sees undecorated siblings': (c) => c.options.whitelist === true && isAny(c, 'conditional'),
  'refuses only keys that were sent': (c) =>
    c.options.forbidNonWhitelisted === true &&
    c.compiler === 'metadata and class fields' &&
    isRefused(c.theirs),
  '`forbidUnknownValues` has no effect': (c) =>
    c.options.forbidUnknownValues === true && /unknown value/.test(c.theirs.value.message),
  '`groups` also unlocks': (c) => c.options.groups !== undefined && isAny(c, 'grouped'),
  'A throw in a `@Transform`': (c) => c.theirs.status === 500 && isRefused(c.ours),
};

const same = (a: Outcome, b: Outcome) => isDeepStrictEqual(spelled(a), spelled(b));

async function outcomes(
  Dto: any,
  sent: unknown[],
  type: Call['type'],
  given: nest.ValidationPipeOptions,
) {
  const options = { transform: true, whitelist: false, ...given };
  const entries = sent
    .map((value, i) => [`p${i}`, value])
    .filter(([, value]) => value !== undefined);
  const input = {
    ...(!options.forbidNonWhitelisted && { mode: 'strict' }),
    ...Object.fromEntries(entries),
  };
  const metadata = { type, metatype: Dto };
  return {
    theirs: await outcomeOf(new nest.ValidationPipe(options), input, metadata),
    ours: await outcomeOf(new FieldtagPipe(options), input, metadata),
  };
}

test('FieldtagPipe differs from ValidationPipe in the listed ways alone, and in each of them', async () => {
  const unlisted: string[] = [];
  const seen = new Set<string>();
  for (const [name, [source, ...values]] of Object.entries(INPUTS)) {
    for (const compiler of Object.keys(COMPILERS)) {
      const { Dto } = compile([source], compiler);
      const requests = [
        ...[...values, undefined, null].map((sent) => ['body', sent] as const),
        ...values
          .filter((sent) => typeof sent === 'string')
          .map((sent) => ['query', sent] as const),
      ];
      for (const [type, sent] of requests) {
        for (const options of [{}, ...PIPE_OPTIONS]) {
          const call = {
            name,
            sent,
            type,
            compiler,
            options,
            ...(await outcomes(Dto, [sent], type, options)),
          };
          if (same(call.ours, call.theirs)) continue;
          const reason = Object.keys(LISTED).find((words) => LISTED[words]!(call));
          if (reason && call.ours.status !== 500) seen.add(reason);
          else unlisted.push(JSON.stringify(call));
        }
      }
    }
  }
  expect(unlisted.slice(0, 5)).toEqual([]);
  expect(Object.keys(LISTED).filter((words) => !seen.has(words))).toEqual([]);
}, 240_000);

test('docs/migrating.md lists them', () => {
  const page = readFileSync('docs/migrating.md', 'utf8');
  expect(Object.keys(LISTED).filter((words) => !page.includes(words))).toEqual([]);
});

test('properties that are read as Nest reads them are read so together, under any options', async () => {
  const properties = fc
    .constantFrom(...Object.values(INPUTS))
    .chain(([source, ...values]) =>
      fc.record({ source: fc.constant(source), sent: fc.constantFrom(...values, undefined, null) }),
    );
  // This prefix hides the first property alone.
  const mixable = PIPE_OPTIONS.filter(({ transformOptions }) => !transformOptions?.excludePrefixes);
  await fc.assert(
    fc.asyncProperty(
      fc.array(properties, { minLength: 2, maxLength: 4 }),
      fc.constantFrom(...Object.keys(COMPILERS)),
      fc.subarray(mixable, { maxLength: 3 }),
      async (all, compiler, some) => {
        const options = Object.assign({}, ...some);
        const read = (chosen: typeof all) =>
          outcomes(
            compile(
              chosen.map(({ source }) => source),
              compiler,
            ).Dto,
            chosen.map(({ sent }) => sent),
            'body',
            options,
          );
        const alike = [];
        for (const property of all) {
          const { ours, theirs } = await read([property]);
          if (ours.status === 500) expect(theirs.status).toBe(500);
          if (same(ours, theirs) && ours.status !== 500) alike.push(property);
        }
        const { ours, theirs } = await read(alike);
        expect(spelled(ours)).toEqual(spelled(theirs));
      },
    ),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 5) },
  );
}, 240_000);

test('FieldtagInterceptor writes untidy entities and rows as ClassSerializerInterceptor does', async () => {
  const theirs = new nest.ClassSerializerInterceptor(null, { transformerPackage: transformer });
  const ours = new FieldtagInterceptor(null);
  const different: string[] = [];
  for (const [name, [source, ...values]] of Object.entries(OUTPUTS)) {
    for (const compiler of Object.keys(COMPILERS)) {
      const { Dto, evaluate } = compile([source], compiler);
      for (const held of [...values, 'undefined', 'null']) {
        for (const options of SERIALIZER_OPTIONS.flatMap((each) => [
          each,
          { ...each, type: Dto },
        ])) {
          const respond = (interceptor: nest.ClassSerializerInterceptor) => {
            const row = evaluate(`{ mode: 'a', p0: ${held} }`);
            return responseOf(() =>
              interceptor.serialize(
                'type' in options ? row : Object.assign(new Dto(), row),
                options,
              ),
            );
          };
          const [a, b] = [await respond(ours), await respond(theirs)];
          if (b.status === 500 || same(a, b)) continue;
          different.push(
            JSON.stringify({
              name,
              held,
              compiler,
              options,
              row: 'type' in options,
              ours: a,
              theirs: b,
            }),
          );
        }
      }
    }
  }
  expect(different.slice(0, 5)).toEqual([]);
}, 240_000);
