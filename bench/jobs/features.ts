import assert from 'node:assert/strict';
import { bindForm, decode, encode, patch } from 'fieldtag';
import qs from 'qs';
import { race, type Contestant, type Race } from '../harness.js';
import { features, type Usage } from '../shapes/features.js';
import type { Data } from '../shapes/shape.js';

const WITHOUT = 'the same call without it';

/** Prepares a job for a usage. The result runs it on the input of an index. */
type Job = (usage: Usage) => (index: number) => unknown;

function instanceOf({ model, options, held }: Usage, input: Data): object {
  const instance = decode(model, input, options?.());
  return held?.(instance) ?? instance;
}

const JOBS = {
  decode:
    ({ model, inputs, options }) =>
    (i) =>
      decode(model, inputs[i], options?.()),
  encode(usage) {
    const { inputs, options } = usage;
    const instances = inputs.map((input) => instanceOf(usage, input));
    return (i) => encode(instances[i], options?.());
  },
  bindForm({ model, inputs, options }) {
    const forms = inputs.map((input) => Buffer.from(qs.stringify(input)).toString());
    return (i) => bindForm(model, forms[i]!, options?.());
  },
  patch(usage) {
    const { inputs, options } = usage;
    const target = instanceOf(usage, inputs.at(-1)!);
    return (i) => (patch(target, inputs[i], options?.()), target);
  },
} satisfies Record<string, Job>;

function contestant(name: string, job: keyof typeof JOBS, usage: Usage): Contestant<number> {
  const { inputs, options, written = (input) => input } = usage;
  return {
    name,
    run: JOBS[job](usage),
    check: (output, i) =>
      assert.deepEqual(
        job === 'encode' ? output : encode(output, options?.()),
        written(inputs[i]!),
      ),
  };
}

/** What each option or feature costs in one job. */
export function withFeatures(job: keyof typeof JOBS): Race[] {
  // Only an object that exists can hold a subclass in its parent's field.
  const takesInstance = job === 'encode' || job === 'patch';
  return features
    .filter((feature) => takesInstance || !feature.with.held)
    .map((feature) =>
      race(
        `${job} with one feature`,
        feature.name,
        [...feature.with.inputs.keys()],
        [contestant('fieldtag', job, feature.with), contestant(WITHOUT, job, feature.without)],
        [{ peer: WITHOUT, must: 0.33, aim: 0.8 }],
      ),
    );
}
