import assert from 'node:assert/strict';
import { instanceToPlain, plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { attempt, configure, decode, encode } from 'fieldtag';
import * as v from 'valibot';
import * as z from 'zod';
import { checkedBy, race, viaJson, type Race } from '../harness.js';
import type { Data, Shape } from '../shapes/shape.js';

/** At its fastest: it checks no type, and copies unknown keys too. */
const BARE = 'class-transformer';
const EXPOSED = 'class-transformer, declared fields only';
const BOTH = 'class-transformer + class-validator';
const DECLARED_ONLY = { excludeExtraneousValues: true };

function sameData(output: unknown, input: unknown): void {
  assert.deepEqual(viaJson(output), viaJson(input));
}

/** The peers that need no generated code. */
function decoders({
  transformed,
  exposed,
  valibot,
}: Shape): Record<string, (input: Data) => unknown> {
  return {
    valibot: (input) => v.parse(valibot, input),
    [BARE]: (input) => plainToInstance(transformed, input),
    [EXPOSED]: (input) => plainToInstance(exposed, input, DECLARED_ONLY),
  };
}

export function decoding(shape: Shape): Race {
  const { name, inputs, model, zod, decodeByHand } = shape;
  const compiled = z.compile(zod);
  const contestants = checkedBy<Data>(sameData, {
    fieldtag: (input) => decode(model, input),
    'hand-written': (input) => decodeByHand(input),
    'compiled zod': (input) => compiled.parse(input),
    zod: (input) => zod.parse(input),
    ...decoders(shape),
  });
  return race('decode', name, inputs, contestants, [
    { peer: BARE, must: 100 },
    { peer: EXPOSED, must: 100 },
    { peer: 'compiled zod', must: 1 / 1.5, aim: 1 },
    { peer: 'hand-written', aim: 1 },
  ]);
}

export function encoding({ name, inputs, model, transformed, exposed, encodeByHand }: Shape): Race {
  const cases = inputs.map((input) => ({
    input,
    own: decode(model, input),
    bare: plainToInstance(transformed, input),
    declared: plainToInstance(exposed, input),
  }));
  const contestants = checkedBy<(typeof cases)[number]>(
    (output, { input }) => sameData(output, input),
    {
      fieldtag: ({ own }) => encode(own),
      'hand-written': ({ own }) => encodeByHand(own),
      [BARE]: ({ bare }) => instanceToPlain(bare),
      [EXPOSED]: ({ declared }) => instanceToPlain(declared, DECLARED_ONLY),
    },
  );
  return race('encode', name, cases, contestants, [
    { peer: BARE, must: 100 },
    { peer: EXPOSED, must: 100 },
    { peer: 'hand-written', aim: 1 },
  ]);
}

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

export function interpreting(shape: Shape): Race {
  const { name, inputs, model } = shape;
  const contestants = checkedBy<Data>(sameData, {
    fieldtag: (input) => decode(model, input),
    ...decoders(shape),
  });
  configure({ codegen: false });
  const result = race('decode with no generated code', name, inputs, contestants, [
    { peer: BARE, must: 10 },
    { peer: EXPOSED, must: 10 },
    { peer: 'valibot', aim: 1 },
  ]);
  configure({ codegen: true });
  return result;
}
