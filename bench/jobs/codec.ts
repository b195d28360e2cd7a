import assert from 'node:assert/strict';
import { instanceToPlain, plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { attempt, configure, decode, encode } from 'fieldtag';
import * as v from 'valibot';
import * as z from 'zod';
import { checkedBy, race, viaJson, type Race } from '../harness.js';
import type { Data, Shape } from '../shapes/shape.js';

const sameData = (output: unknown, input: unknown): void =>
  assert.deepEqual(viaJson(output), viaJson(input));

export function decoding({
  name,
  inputs,
  model,
  transformed,
  zod,
  valibot,
  decodeByHand,
}: Shape): Race {
  const compiled = z.compile(zod);
  const contestants = checkedBy<Data>(sameData, {
    fieldtag: (input) => decode(model, input),
    'hand-written': (input) => decodeByHand(input),
    'compiled zod': (input) => compiled.parse(input),
    zod: (input) => zod.parse(input),
    valibot: (input) => v.parse(valibot, input),
    'class-transformer': (input) => plainToInstance(transformed, input),
  });
  return race('decode', name, inputs, contestants, [
    { peer: 'class-transformer', must: 100 },
    { peer: 'compiled zod', must: 1 / 1.5, aim: 1 },
    { peer: 'hand-written', aim: 1 },
  ]);
}

export function encoding({ name, inputs, model, transformed, encodeByHand }: Shape): Race {
  const pairs = inputs.map((input) => ({
    input,
    own: decode(model, input),
    peer: plainToInstance(transformed, input),
  }));
  const contestants = checkedBy<(typeof pairs)[number]>(
    (output, { input }) => sameData(output, input),
    {
      fieldtag: ({ own }) => encode(own),
      'hand-written': ({ own }) => encodeByHand(own),
      'class-transformer': ({ peer }) => instanceToPlain(peer),
    },
  );
  return race('encode', name, pairs, contestants, [
    { peer: 'class-transformer', must: 100 },
    { peer: 'hand-written', aim: 1 },
  ]);
}

const BOTH = 'class-transformer + class-validator';

export function validating({ name, inputs, validated }: Shape): Race {
  const contestants = checkedBy<Data>(sameData, {
    fieldtag: (input) => decode(validated, input),
    [BOTH]: (input) => {
      const instance = plainToInstance(validated, input);
      return validateSync(instance).length === 0 && instance;
    },
  });
  return race('decode with constraints', name, inputs, contestants, [
    { peer: BOTH, must: 20, aim: 100 },
  ]);
}

export function refusing({ name, inputs, spoil, model, validated, zod, valibot }: Shape): Race {
  const compiled = z.compile(zod);
  const contestants = checkedBy<Data>((issues) => assert.equal((issues as unknown[]).length, 1), {
    fieldtag: (input) => attempt(() => decode(model, input)).error?.issues,
    'compiled zod': (input) => compiled.safeParse(input).error?.issues,
    valibot: (input) => v.safeParse(valibot, input).issues,
    [BOTH]: (input) => validateSync(plainToInstance(validated, input)),
  });
  return race('decode invalid input', name, viaJson(inputs.map(spoil)), contestants);
}

export function interpreting({ name, inputs, model, transformed, valibot }: Shape): Race {
  const contestants = checkedBy<Data>(sameData, {
    fieldtag: (input) => decode(model, input),
    valibot: (input) => v.parse(valibot, input),
    'class-transformer': (input) => plainToInstance(transformed, input),
  });
  configure({ codegen: false });
  const result = race('decode with no generated code', name, inputs, contestants, [
    { peer: 'class-transformer', must: 10 },
    { peer: 'valibot', aim: 1 },
  ]);
  configure({ codegen: true });
  return result;
}
