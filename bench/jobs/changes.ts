import assert from 'node:assert/strict';
import { IsEmail, IsInt, Length, Max, Min } from 'class-validator';
import { decode, field, partial, patch, set, t } from 'fieldtag';
import lodash from 'lodash';
import { race, viaJson, type Contestant, type Race } from '../harness.js';
import { inputsOf, pick, type Data, type Model, type Shape } from '../shapes/shape.js';

class Task {
  @field(String) title!: string;
  @field(String) owner!: string;
  @field(t.int) priority!: number;
  @field(Boolean) done!: boolean;
  @field(Date) due!: Date;
  @field([String]) labels!: string[];
}
class CheckedTask {
  @field(String) @Length(1, 80) title!: string;
  @field(String) @IsEmail() owner!: string;
  @field(t.int) @IsInt() @Min(0) @Max(9) priority!: number;
  @field(Boolean) done!: boolean;
  @field(Date) due!: Date;
  @field([String]) labels!: string[];
}
class UpdateTask extends partial(Task) {}

const STORED = {
  title: 'Plan',
  owner: 'ada@example.com',
  priority: 1,
  done: false,
  due: '2031-03-04T05:06:07.000Z',
  labels: [],
};

/** Two to four fields, and not the same ones each time. */
function editOf(n: number): Data {
  return {
    title: `Task ${n}`,
    ...(n % 2 === 0 && { priority: n % 10 }),
    ...(n % 3 === 0 && { owner: `user${n}@example.com` }),
    done: n % 2 === 0,
  };
}

function patchRace(name: string, model: Model, changes: object[]): Race {
  const contestant = (
    way: string,
    apply: (target: object, change: object) => unknown,
  ): Contestant<object> => {
    const target = decode(model, STORED);
    const expected = viaJson(STORED);
    return {
      name: way,
      run: (change) => apply(target, change),
      check: (_, change) =>
        assert.deepEqual(viaJson(target), Object.assign(expected, viaJson(change))),
    };
  };
  const contestants = [
    contestant('fieldtag', (target, change) => patch(target, change)),
    contestant('lodash, with no check', (target, change) => lodash.merge(target, change)),
  ];
  return race('everyday patch', name, changes, contestants, [
    { peer: 'lodash, with no check', must: 0.5, aim: 1 },
  ]);
}

export function patchingEveryday(): Race[] {
  const edits = inputsOf(editOf);
  const dateOf = (n: number): string => new Date(1.9e12 + n * 987_654_321).toISOString();
  // lodash merges lists by index, so it gives the right result only if none is shorter than the last.
  const labelsOf = (n: number): string[] => ['home', `week ${n}`, pick(['soon', 'later'], n)];
  return [
    patchRace(
      'from a DTO',
      Task,
      edits.map((edit) => decode(UpdateTask, edit)),
    ),
    patchRace('constraints', CheckedTask, edits),
    patchRace(
      'a date',
      Task,
      inputsOf((n) => ({ ...editOf(n), due: dateOf(n) })),
    ),
    patchRace(
      'a list',
      Task,
      inputsOf((n) => ({ ...editOf(n), labels: labelsOf(n) })),
    ),
  ];
}

export function settingPlain({ name, inputs, paths }: Shape): Race {
  const writes = inputs.flatMap((_, n) =>
    paths.map((path) => ({ n, path, value: lodash.get(pick(inputs, n + 1), path) ?? 'new' })),
  );
  type Write = (typeof writes)[number];
  const contestant = (
    way: string,
    write: (data: Data, path: string, value: unknown) => unknown,
  ): Contestant<Write> => {
    const [targets, expected] = [viaJson(inputs), viaJson(inputs)];
    let turn = 0;
    return {
      name: way,
      // The target moves on with each pass, so that a write seldom finds its value there.
      run: ({ n, path, value }) =>
        write(pick(targets, n + Math.floor(turn++ / writes.length)), path, value),
      check: (_, { n, path, value }) =>
        assert.deepEqual(targets[n], lodash.set(expected[n]!, path, value)),
    };
  };
  const contestants = [
    contestant('fieldtag', (data, path, value) => set(data, path, value)),
    contestant('lodash', (data, path, value) => lodash.set(data, path, value)),
  ];
  return race('set on plain data', name, writes, contestants, [
    { peer: 'lodash', must: 0.67, aim: 1.5 },
  ]);
}
