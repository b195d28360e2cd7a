import * as of from './containers.js';
import type { Field, Type } from './description.js';
import type { Dice } from './dice.js';
import type { Scope } from './scope.js';
import { BOOLEAN, INT, NUMBER, STRING } from './scalars.js';

/** The types that have parts. Each gets the scope one level down. */
export const COMPOSITES: Record<string, (dice: Dice, scope: Scope) => Type> = {
  model: (dice, scope) => of.instanceOf(scope.model(dice)),
  list: (dice, scope) => {
    const item = scope.type(dice);
    return of.listOf(item, !!item.model?.options.key);
  },
  set: (dice, scope) => of.setOf(scope.type(dice)),
  record: (dice, scope) => of.recordOf(scope.type(dice)),
  map: (dice, scope) => of.mapOf(dice.pick([INT, STRING]), scope.type(dice.at('item'))),
  'map of pairs': (dice, scope) => of.pairsOf(of.tupleOf(INT, BOOLEAN), scope.type(dice)),
  tuple: (dice, scope) => of.tupleOf(scope.type(dice.at(0)), scope.type(dice.at(1))),
  tagged: (dice, scope) => tagged(dice, scope, false),
  'tagged with a fallback': (dice, scope) =>
    of.taggedOrElse(
      scope.model(dice.at(0), { tag: 'one' }),
      scope.model(dice.at(1), { hasAnchor: true }),
    ),
  json: (dice, scope) => of.jsonOf(scope.withoutFiles().type(dice)),
  'union of scalars': () => of.unionOf(NUMBER, STRING),
  'union of models': (dice, scope) => of.unionOf(...twoModels(dice, scope)),
  'union of containers': (dice, scope) => {
    const [first, second] = twoModels(dice.at('models'), scope);
    const wrap = () => dice.pick<(item: Type) => Type>([of.listOf, of.recordOf]);
    return of.unionOf(wrap()(first), wrap()(second));
  },
  'union of a scalar and a container': (dice, scope) => {
    const wrap = dice.pick<(item: Type) => Type>([of.listOf, of.recordOf, of.setOf]);
    return of.unionOf(STRING, wrap(scope.type(dice.at('item'))));
  },
};

/** They share their fields' names, and only the first one's anchor tells them apart. */
function twoModels(dice: Dice, scope: Scope): [Type, Type] {
  const anchored = (i: number) => of.instanceOf(scope.model(dice.at(i), { hasAnchor: true }));
  return [anchored(0), anchored(1)];
}

function tagged(dice: Dice, scope: Scope, hasId: boolean): Type {
  return of.taggedOf(...['one', 'two'].map((tag) => scope.model(dice.at(tag), { tag, hasId })));
}

type Shaped = Pick<Field, 'type'> & Partial<Field>;

/** The options that ask for a certain type. `undefined` where one cannot stand. */
export const SHAPES: Record<
  string,
  (dice: Dice, scope: Scope, label: string) => Shaped | undefined
> = {
  flatten: (dice, scope, label) => ({
    type: of.instanceOf(scope.model(dice, { hasAnchor: true, prefix: label })),
    options: { flatten: true },
  }),
  rest: (dice, scope, label) => {
    // Only one field of an object can be `rest`, and none of a flattened model.
    if (label !== 'a' && label !== 'b') return undefined;
    if (scope.holders.at(-1)!.fields.some(({ options }) => options.rest)) return undefined;
    const key = (d: Dice) => d.pick(['extra', 'more', 'x.y']);
    return { type: of.recordOf(scope.type(dice), key), options: { rest: true } };
  },
  separator: (dice) => ({
    type: dice.pick<(item: Type) => Type>([of.listOf, of.setOf])(dice.pick([INT, STRING])),
    options: { separator: dice.pick([',', ' ']) },
  }),
  'separator in a record': (dice) => ({
    type: of.recordOf(of.listOf(dice.pick([INT, STRING]))),
    options: { separator: ',' },
  }),
  mergeBy: (dice, scope) => {
    const item = dice.chance(0.25)
      ? tagged(dice.at('item'), scope, true)
      : of.instanceOf(scope.model(dice.at('item'), { hasId: true }));
    return { type: of.listOf(item, true), options: { mergeBy: 'id' } };
  },
  ref: (dice, scope) => {
    const type = of.referenceTo(scope.model(dice.at('model'), { hasKey: true, hasAnchor: true }));
    return { type: dice.chance(0.4) ? of.listOf(type, true) : type, options: { ref: true } };
  },
  recursion: (dice, scope) => {
    const type = of.recursionOf(dice.pick(scope.holders));
    const wrap = dice.pick<((item: Type) => Type) | undefined>([undefined, of.listOf, of.recordOf]);
    return wrap ? { type: wrap(type) } : { type, options: { optional: true } };
  },
  // Both members read the nested input before the first one fails.
  'recursive union': (dice, scope) => {
    const other = scope.model(dice, { hasAnchor: true });
    const type = of.listOf(
      of.unionOf(of.recursionOf(other), of.recursionOf(scope.holders.at(-1)!)),
    );
    const shared = {
      type,
      name: `kidsOf${other.name}`,
      hasTransform: dice.at('transform').chance(0.5),
    };
    if (!scope.allows('@Transform of a container')) shared.hasTransform = false;
    other.fields.unshift({ ...shared, property: 'kids', options: {}, features: [] });
    return shared;
  },
};
