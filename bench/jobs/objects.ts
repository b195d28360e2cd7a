import assert from 'node:assert/strict';
import deepmerge from '@fastify/deepmerge';
import { validateSync } from 'class-validator';
import { clone, decode, get, merge, patch } from 'fieldtag';
import jsonMergePatch from 'json-merge-patch';
import lodash from 'lodash';
import rfdc from 'rfdc';
import { checkedBy, race, viaJson, type Contestant, type Race, type Target } from '../harness.js';
import type { Data, Model, Shape } from '../shapes/shape.js';

type Apply = (target: object, changes: Data) => unknown;

function patchRace(
  job: string,
  shape: Shape,
  model: Model,
  ways: Record<string, Apply>,
  targets: Target[],
): Race {
  const [stored] = shape.inputs;
  // Each differs from the one before it, so every call has real changes to make.
  const changes = viaJson(shape.inputs.map((_, n) => shape.change(n)));
  const contestants = Object.entries(ways).map(([name, apply]): Contestant<Data> => {
    const target = decode(model, stored);
    return {
      name,
      run: (input) => apply(target, input),
      check: (_, input) => assert.deepEqual(viaJson(target), lodash.merge(viaJson(stored), input)),
    };
  });
  return race(job, shape.name, changes, contestants, targets);
}

export function patching(shape: Shape): Race {
  const ways: Record<string, Apply> = {
    fieldtag: (target, input) => patch(target, input),
    'json-merge-patch': (target, input) => jsonMergePatch.apply(target, input),
    lodash: (target, input) => lodash.merge(target, input),
  };
  return patchRace('patch', shape, shape.model, ways, [
    { peer: 'lodash', must: 1, aim: 3 },
    { peer: 'json-merge-patch', aim: 1 },
  ]);
}

export function patchingChecked(shape: Shape): Race {
  const ways: Record<string, Apply> = {
    fieldtag: (target, input) => patch(target, input),
    'lodash, with no check': (target, input) => lodash.merge(target, input),
    'lodash + class-validator': (target, input) => validateSync(lodash.merge(target, input)),
  };
  return patchRace('patch with constraints', shape, shape.validated, ways, [
    { peer: 'lodash, with no check', must: 0.5, aim: 1 },
  ]);
}

function getRace(
  job: string,
  { name, inputs, paths }: Shape,
  prepare: (input: Data) => object,
): Race {
  const lookups = inputs.flatMap((input) =>
    paths.map((path) => ({ input, data: prepare(input), path })),
  );
  const contestants = checkedBy<(typeof lookups)[number]>(
    (output, { input, path }) => assert.equal(output, lodash.get(input, path)),
    {
      fieldtag: ({ data, path }) => get(data, path),
      lodash: ({ data, path }) => lodash.get(data, path),
    },
  );
  return race(job, name, lookups, contestants, [{ peer: 'lodash', must: 1.5, aim: 3 }]);
}

export function getting(shape: Shape): Race {
  return getRace('get', shape, (input) => decode(shape.model, input));
}

export function gettingPlain(shape: Shape): Race {
  return getRace('get on plain data', shape, viaJson);
}

export function merging({ name, inputs, change }: Pick<Shape, 'name' | 'inputs' | 'change'>): Race {
  const pairs = inputs.map((input, n) => [input, viaJson(change(n + 1))] as const);
  const peer = deepmerge();
  const contestants = checkedBy<(typeof pairs)[number]>(
    (output, [a, b]) => assert.deepEqual(output, lodash.merge({}, a, b)),
    {
      fieldtag: ([a, b]) => merge(a, b),
      '@fastify/deepmerge': ([a, b]) => peer(a, b),
    },
  );
  return race('merge', name, pairs, contestants, [
    { peer: '@fastify/deepmerge', must: 1, aim: 1.5 },
  ]);
}

export function cloning({ name, inputs }: Shape): Race {
  const peer = rfdc({ circles: true });
  const check = (output: unknown, input: Data): void => {
    assert.deepEqual(output, input);
    assert.notEqual(output, input);
  };
  const contestants = checkedBy<Data>(check, {
    fieldtag: (input) => clone(input),
    rfdc: (input) => peer(input),
  });
  return race('clone', name, inputs, contestants, [{ peer: 'rfdc', must: 1, aim: 1.5 }]);
}
