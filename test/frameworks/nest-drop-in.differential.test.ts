import * as nest from '@nestjs/common';
import * as transformer from 'class-transformer';
import fc from 'fast-check';
import { ClassSerializerInterceptor, ValidationPipe } from 'fieldtag/nest';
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
} from './support/nest-untidy.js';

const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns! / 3);
const compilers = fc.constantFrom(...Object.keys(COMPILERS));
const several = <T>(of: fc.Arbitrary<T>) => fc.array(of, { minLength: 8, maxLength: 8 });
const mixOf = <T extends object>(options: T[]) =>
  fc.subarray(options, { maxLength: 3 }).map((some): T => Object.assign({}, ...some));

/** A few properties, and several choices of a value for each. */
const classesOf = <T>(table: Record<string, [string, ...T[]]>, ...others: T[]) =>
  fc.array(fc.constantFrom(...Object.values(table)), { minLength: 1, maxLength: 4 }).chain((rows) =>
    fc.record({
      sources: fc.constant(rows.map(([source]) => source)),
      samples: several(
        fc.tuple(...rows.map(([, ...values]) => fc.constantFrom(...values, ...others))),
      ),
    }),
  );

test("ValidationPipe gives exactly what Nest's gives", async () => {
  const calls = fc.record({
    options: mixOf([
      ...PIPE_OPTIONS,
      { transform: true },
      { transform: true },
      { transform: false },
    ]),
    type: fc.constantFrom('body', 'body', 'query', 'param', 'custom'),
    whole: fc.option(fc.constantFrom(undefined, 'a', 1, [], [{}]), { freq: 2 }),
    mode: fc.constantFrom('strict', 'loose'),
  });
  const statuses = new Set<number>();
  await fc.assert(
    fc.asyncProperty(
      classesOf(INPUTS, undefined, null),
      compilers,
      several(calls),
      async ({ sources, samples }, compiler, each) => {
        const { Dto } = compile(sources, compiler);
        for (const [i, { options, type, whole, mode }] of each.entries()) {
          const sent = samples[i]!.map((value, at) => [`p${at}`, value]).filter(
            ([, value]) => value !== undefined,
          );
          const input = whole === null || i > 0 ? { mode, ...Object.fromEntries(sent) } : whole;
          const metadata = { type, metatype: Dto };
          const theirs = await outcomeOf(new nest.ValidationPipe(options), input, metadata);
          expect(await outcomeOf(new ValidationPipe(options), input, metadata)).toStrictEqual(
            theirs,
          );
          statuses.add(theirs.status);
        }
      },
    ),
    { numRuns },
  );
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
});

test("ClassSerializerInterceptor gives exactly what Nest's gives", async () => {
  const theirs = new nest.ClassSerializerInterceptor(null, { transformerPackage: transformer });
  const ours = new ClassSerializerInterceptor(null, { transformerPackage: transformer });
  const calls = fc.record({
    options: mixOf(SERIALIZER_OPTIONS),
    form: fc.constantFrom('instance', 'wrapped', 'list', 'row'),
  });
  await fc.assert(
    fc.asyncProperty(
      classesOf(OUTPUTS, 'undefined', 'null'),
      compilers,
      several(calls),
      async ({ sources, samples }, compiler, each) => {
        const { Dto, evaluate } = compile(sources, compiler);
        for (const [i, { options, form }] of each.entries()) {
          const respond = (interceptor: nest.ClassSerializerInterceptor) => {
            const row = evaluate(
              `{ mode: 'a', ${samples[i]!.map((held, at) => `p${at}: ${held}`)} }`,
            );
            const instance = Object.assign(new Dto(), row);
            const value = {
              instance,
              wrapped: { data: [instance] },
              list: [instance, null, 1],
              row,
            }[form];
            return responseOf(() =>
              interceptor.serialize(value, form === 'row' ? { ...options, type: Dto } : options),
            );
          };
          expect(await respond(ours)).toStrictEqual(await respond(theirs));
        }
      },
    ),
    { numRuns },
  );
});
