import assert from 'node:assert/strict';
import deepmerge from '@fastify/deepmerge';
import { clone, decode, get, merge, patch } from 'fieldtag';
import jsonMergePatch from 'json-merge-patch';
import lodash from 'lodash';
import rfdc from 'rfdc';
import { checkedBy, race, viaJson, type Contestant, type Race } from '../harness.js';
import type { Data, Shape } from '../shapes/shape.js';

export function patching({ name, inputs, model, change }: Shape): Race {
  // Each differs from the one before it, so every call has real changes to make.
  const changes = viaJson(inputs.map((_, n) => change(n)));
  const contestant = (
    title: string,
    apply: (target: object, changes: Data) => unknown,
  ): Contestant<Data> => {
    const target = decode(model, inputs[0]);
    return {
      name: title,
      run: (input) => apply(target, input),
      check: (_, input) =>
        assert.deepEqual(viaJson(target), lodash.merge(viaJson(inputs[0]), input)),
    };
  };
  const contestants = [
    contestant('fieldtag', (target, input) => patch(target, input)),
    contestant('json-merge-patch', (target, input) => jsonMergePatch.apply(target, input)),
    contestant('lodash', (target, input) => lodash.merge(target, input)),
  ];
  return race('patch', name, changes, contestants, [
    { peer: 'lodash', must: 2 },
    { peer: 'json-merge-patch', aim: 1 },
  ]);
}

export function getting({ name, inputs, model, paths }: Shape): Race {
  const lookups = inputs.flatMap((input) =>
    paths.map((path) => ({ input, data: decode(model, input), path })),
  );
  const contestants = checkedBy<(typeof lookups)[number]>(
    (output, { input, path }) => assert.equal(output, lodash.get(input, path)),
    {
      fieldtag: ({ data, path }) => get(data, path),
      lodash: ({ data, path }) => lodash.get(data, path),
    },
  );
  return race('get', name, lookups, contestants, [{ peer: 'lodash', must: 1.5, aim: 3 }]);
}

export function merging({ name, inputs, change }: Shape): Race {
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
