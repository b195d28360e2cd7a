import { t } from 'fieldtag';
import { classOf, modelOf } from './declare.js';
import { TAG_KEY, type Model, type Sampling, type Type } from './description.js';
import type { Dice } from './dice.js';
import { writeModel } from './outside.js';
import { idOf } from './rules.js';
import { sampleModel } from './sample.js';
import { awkwardText } from './scalars.js';
import { isPlain, mapValues } from './values.js';

/** Items get distinct ids, from so few that two lists share some, in either order. */
function sampleItems(item: Type, dice: Dice, sampling: Sampling): any[] {
  const items = dice.some(3, (d, i) => item.sample(d, { ...sampling, id: i + 1, isItem: true }));
  if (dice.chance(0.3)) items.reverse();
  return items.filter((value) => value !== undefined);
}

function sampleEntries(key: (dice: Dice) => unknown, item: Type, dice: Dice, sampling: Sampling) {
  const entries = dice.some(2, (d) => [key(d.at('key')), item.sample(d, sampling)] as const, 0.7);
  return entries.filter(([, value]) => value !== undefined);
}

const replaced = (sampling: Sampling): Sampling => ({ ...sampling, isReplaced: true });

export const listOf = (item: Type, isKeyed = false): Type => ({
  text: `[${item.text}]`,
  item,
  spec: () => [item.spec()],
  sample: (dice, sampling) => sampleItems(item, dice, isKeyed ? sampling : replaced(sampling)),
  holds: (value) => Array.isArray(value) && value.every(item.holds),
  write: (list, writing) => list.map((value: unknown) => item.write(value, writing)),
});

export const setOf = (item: Type): Type => ({
  text: `t.set(${item.text})`,
  item,
  spec: () => t.set(item.spec()),
  sample: (dice, sampling) => new Set(sampleItems(item, dice, replaced(sampling))),
  holds: (value) => value instanceof Set,
  write: (set, writing) => [...set].map((value) => item.write(value, writing)),
});

export const tupleOf = (...members: Type[]): Type => ({
  text: `t.tuple(${members.map(({ text }) => text).join(', ')})`,
  spec: () => t.tuple(...members.map((member) => member.spec())),
  sample: (dice, sampling) => members.map((type, i) => type.sample(dice.at(i), replaced(sampling))),
  holds: Array.isArray,
  write: (list, writing) => members.map((member, i) => member.write(list[i], writing)),
});

export const recordOf = (item: Type, key = awkwardText): Type => ({
  text: `t.record(${item.text})`,
  item,
  isMerged: true,
  spec: () => t.record(item.spec()),
  sample: (dice, sampling) => Object.fromEntries(sampleEntries(key, item, dice, sampling)),
  holds: (value) => isPlain(value) && Object.values(value).every(item.holds),
  write: (record, writing) => mapValues(record, (value) => item.write(value, writing)),
});

export const mapOf = (key: Type, item: Type): Type => ({
  text: `t.map(${key.text}, ${item.text})`,
  item,
  isMerged: true,
  spec: () => t.map(key.spec(), item.spec()),
  sample: (dice, sampling) =>
    new Map(sampleEntries((d) => key.sample(d, sampling), item, dice, sampling)),
  holds: (value) => value instanceof Map,
  write: (map, writing) =>
    mapValues(Object.fromEntries(map), (value) => item.write(value, writing)),
});

/** A map whose keys cannot be text. */
export const pairsOf = (key: Type, item: Type): Type => {
  const pairs = listOf(tupleOf(key, item));
  return {
    ...mapOf(key, item),
    isMerged: false,
    sample: (dice, sampling) => new Map(pairs.sample(dice, sampling).slice(0, 1)),
    write: (map, writing) => pairs.write([...map], writing),
  };
};

/** No member may take the outside form of a later one. */
export const unionOf = (...members: Type[]): Type => ({
  text: `t.union(${members.map(({ text }) => text).join(', ')})`,
  spec: () => t.union(...members.map((member) => member.spec())),
  sample: (dice, sampling) => dice.pick(members).sample(dice.at('member'), replaced(sampling)),
  holds: (value) => members.some((member) => member.holds(value)),
  write: (value, writing) => members.find((member) => member.holds(value))!.write(value, writing),
});

export const instanceOf = (model: Model): Type => ({
  text: model.name,
  model,
  isMerged: true,
  spec: () => () => classOf(model),
  sample: (dice, sampling) => sampleModel(model, dice, sampling),
  holds: (value) => modelOf(value) === model,
  write: (value, writing) => writeModel(model, value, writing),
});

/** A model inside itself. It has no value once there have been enough of those. */
export const recursionOf = (model: Model): Type => ({
  ...instanceOf(model),
  sample: (dice, sampling) =>
    sampling.recursion.left-- > 0 ? sampleModel(model, dice, sampling) : undefined,
});

export const taggedOf = (...variants: Model[]): Type => ({
  text: `t.tagged('${TAG_KEY}', { ${variants.map(({ tag, name }) => `${tag}: ${name}`).join(', ')} })`,
  spec: () => t.tagged(TAG_KEY, Object.fromEntries(variants.map((v) => [v.tag, () => classOf(v)]))),
  sample: (dice, sampling) => sampleModel(dice.pick(variants), dice.at('variant'), sampling),
  holds: (value) => variants.includes(modelOf(value)!),
  write: (value, writing) => ({
    [TAG_KEY]: modelOf(value)!.tag,
    ...writeModel(modelOf(value)!, value, writing),
  }),
});

/** The fallback does not declare the tag, so only its input has one. */
export const taggedOrElse = (variant: Model, fallback: Model): Type => {
  const [known, other] = [taggedOf(variant), instanceOf(fallback)];
  return {
    text: `${known.text.slice(0, -1)}, { fallback: ${fallback.name} })`,
    spec: () =>
      t.tagged(TAG_KEY, { [variant.tag!]: () => classOf(variant) }, { fallback: other.spec() }),
    sample: (dice, sampling) => dice.pick([known, other]).sample(dice.at('variant'), sampling),
    holds: (value) => known.holds(value) || other.holds(value),
    write: (value, writing) =>
      known.holds(value)
        ? known.write(value, writing)
        : {
            ...(writing.side !== 'output' && { [TAG_KEY]: 'other' }),
            ...other.write(value, writing),
          },
  };
};

export const jsonOf = (inside: Type): Type => ({
  ...inside,
  text: `t.json(${inside.text})`,
  isLeaf: false,
  spec: () => t.json(inside.spec()),
  write: (value, writing) => JSON.stringify(inside.write(value, writing)),
});

/** The type of a `ref` field, or of its items. Forged input tries to edit the object too. */
export const referenceTo = (model: Model): Type => ({
  ...instanceOf(model),
  isMerged: false,
  sample: (dice, sampling) => sampleModel(model, dice, { ...sampling, leaves: undefined }),
  write: (value, writing) =>
    writing.side === 'input' || writing.dice?.chance(0.5)
      ? value[idOf(model)!.property]
      : writeModel(model, value, writing),
});
