import assert from 'node:assert/strict';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { decode } from 'fieldtag';
import * as z from 'zod';
import { checkedBy, race, viaJson, type Race } from '../harness.js';
import type { Data } from '../shapes/shape.js';
import { SignUp, signUps, signUpSchema } from '../shapes/sign-up.js';

const BOTH = 'class-transformer + class-validator';

export function signingUp(): Race {
  const compiled = z.compile(signUpSchema);
  const check = (output: unknown, input: Data): void => {
    const email = (input.email as string).trim().toLowerCase();
    assert.deepEqual(viaJson(output), { ...input, email });
  };
  const contestants = checkedBy(check, {
    fieldtag: (input) => decode(SignUp, input),
    'compiled zod': (input) => compiled.parse(input),
    [BOTH]: (input) => {
      const instance = plainToInstance(SignUp, input);
      return validateSync(instance).length === 0 && instance;
    },
  });
  return race('decode a sign-up DTO', 'sign-up', signUps, contestants, [
    { peer: 'compiled zod', must: 0.33, aim: 1 },
    { peer: BOTH, must: 20, aim: 100 },
  ]);
}
