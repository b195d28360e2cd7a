import * as core from 'fieldtag';
import { toYaml } from 'fieldtag/config';
import * as data from 'fieldtag/data';
import type { Options } from 'fieldtag';
import type { Dice } from './dice.js';
import { formOf, pathsIn } from './inputs.js';
import type { Scenario } from './scenario.js';
import { partsOf, rowsOf } from './state.js';
import { isObject } from './values.js';

/** What a job that takes input is called with. */
export interface Call {
  Class: any;
  /** A job that edits an object edits this one. */
  target: any;
  input: any;
  options: Options & { async?: false };
  dice: Dice;
}

/** A job that takes input. It returns the object that it built or edited. */
export interface Intake {
  run(call: Call): unknown;
  /** The tag that it uses unless told otherwise. */
  tag?: string;
}

const edit = (change: (call: Call) => unknown, tag?: string): Intake => ({
  run: (call) => (change(call), call.target),
  tag,
});

/** A DTO's class, its input and its options. The last are the patch's too. */
const SOURCES: Record<string, (call: Call) => unknown> = {
  input: ({ input }) => input,
  'a DTO': ({ Class, input, options }) => core.decode(Class, input, options),
  'a partial DTO': ({ Class, input, options }) => core.decode(core.partial(Class), input, options),
  'a cloned DTO': ({ Class, input, options }) => core.clone(core.decode(Class, input, options)),
  'a bound form': ({ Class, input, options, dice }) =>
    core.bindForm(Class, formOf(input, dice), options),
};

export const ARRAYS = [undefined, 'sync', 'replace'] as const;

/** The path of every part of an instance, by property. */
export function pathsOf(value: unknown, path: any[] = []): any[][] {
  return partsOf(value).flatMap(([key, part]) => [
    [...path, key],
    ...pathsOf(part, [...path, key]),
  ]);
}

/** A value of the input, and either its own path or one that the target has. */
function placed({ target, input, dice }: Call): [any[], unknown] {
  const [path, value] = dice.pick([...pathsIn(input), [['stray'], input] as [string[], unknown]]);
  const held = pathsOf(target).filter((keys) => keys.every((key) => typeof key !== 'object'));
  const chosen: [any[], unknown] = [dice.chance(0.5) ? dice.pick([...held, path]) : path, value];
  dice.note(() => `path: ${JSON.stringify(chosen[0])}`);
  return chosen;
}

/** Every job that takes input. */
export const INTAKES: Record<string, Intake> = {
  decode: { run: SOURCES['a DTO']! },
  bindForm: { run: SOURCES['a bound form']!, tag: 'form' },
  bindQuery: {
    run: ({ Class, input, options, dice }) => core.bindQuery(Class, formOf(input, dice), options),
    tag: 'form',
  },
  "bindForm of a parser's object": {
    run: ({ Class, input, options }) => core.bindForm(Class, input, options),
    tag: 'form',
  },
  ...Object.fromEntries(
    Object.entries(SOURCES).map(([name, source]) => [
      `patch from ${name}`,
      edit(
        (call) => {
          const arrays = call.dice.at('arrays').pick(ARRAYS);
          call.dice.note(() => `arrays: ${arrays}`);
          core.patch(call.target, source(call), { ...call.options, arrays });
        },
        name === 'a bound form' ? 'form' : undefined,
      ),
    ]),
  ),
  set: edit((call) => core.set(call.target, ...placed(call), call.options)),
  unset: edit((call) => core.unset(call.target, placed(call)[0], call.options)),
};

/** Every writer that promises to leave hidden fields out. */
export const WRITERS: Record<string, (value: any, s: Scenario) => unknown> = {
  encode: (value) => core.encode(value),
  'encode with native': (value) => core.encode(value, { native: true }),
  'encode of a wrapper': (value) => core.encode({ page: [new Map([['a', value]])] }),
  'encode of a row': (value, s) => core.encode(rowsOf(value), { as: s.Class }),
  'encode of a clone': (value) => core.encode(core.clone(value)),
  'encode of a merge': (value) => core.encode(core.merge(value, value)),
  'encode of mapTo': (value, s) => core.encode(core.mapTo(s.Class, value)),
  toForm: (value) => [...core.toForm(value)],
  toYaml: (value) => toYaml(value),
  'diff to it': (value, s) => core.diff(s.instance('other'), value),
  'diff from it': (value, s) => core.diff(value, s.instance('other')),
  'shallow diff': (value, s) => core.diff(s.instance('other'), value, { deep: false }),
  'diff of rows': (value, s) =>
    core.diff(rowsOf(s.instance('other')), rowsOf(value), { as: s.Class }),
  flatten: (value) => data.flatten(value),
  join: (value) => data.join(value),
  toXml: (value) => data.toXml(value),
  // Its values are those that the object holds, so a nested model is whole.
  entries: (value) => data.entries(value).map(([key, item]) => [key, isObject(item) || item]),
};
