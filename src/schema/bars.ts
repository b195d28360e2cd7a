import type { Class } from '../../decorators/type-spec.js';
import { isModel } from './facts.js';
import { numberOf, type Field } from './field.js';
import { isRead, isShown } from './layout.js';
import { schemaOf } from './schema.js';
import type { Type } from './type.js';
import { ViewCache, type View } from './view.js';

// An object of one class may be read or written as another. Deeper down it may hold plain data, or
// nothing yet, so only its class's declarations can say what is locked or hidden there.

const views = new ViewCache<Class, WeakMap<Class, View>>(() => new WeakMap());

/** The view in which the models inside `declared` also lock and hide what those inside `own` do. */
export function withBarsOf(own: Class | undefined, declared: Class | undefined, view: View): View {
  if (!own || !declared || own === declared || !isModel(declared)) return view;
  const known = views.get(own, view);
  if (!known.has(declared)) known.set(declared, barredView(own, declared, view));
  return known.get(declared)!;
}

function barredView(own: Class, declared: Class, view: View): View {
  const { barred } = view.settings;
  const [input, output] = [new Set(barred?.input), new Set(barred?.output)];
  const before = input.size + output.size;
  const plain = view.with({ strategy: undefined, validator: undefined });
  const pairs: [Class, Class][] = [[own, declared]];
  for (const [index, [ours, theirs]] of pairs.entries()) {
    for (const [ourField, field] of fieldsInCommon(ours, theirs)) {
      // The outermost object's own class is asked directly.
      if (index > 0 && !isRead(ourField, ours, plain)) input.add(numberOf(field));
      if (index > 0 && !isShown(ourField, ours, plain)) output.add(numberOf(field));
      for (const [a, b] of modelsInCommon(ourField.type, field.type))
        if (a !== b && !pairs.some((pair) => pair[0] === a && pair[1] === b)) pairs.push([a, b]);
    }
  }
  if (input.size + output.size === before) return view;
  return view.with({ barred: { input: [...input], output: [...output] } });
}

function fieldsInCommon(ours: Class, theirs: Class): [Field, Field][] {
  const { byProperty } = schemaOf(ours);
  return schemaOf(theirs).fields.flatMap((field): [Field, Field][] => {
    const ourField = byProperty.get(field.property);
    return ourField && ourField !== field ? [[ourField, field]] : [];
  });
}

/** The models that stand in the same place of two types. Variants meet by their tags. */
function modelsInCommon(ours: Type, theirs: Type): [Class, Class][] {
  const [a, b] = [variantsIn(ours), variantsIn(theirs)];
  return a.flatMap(([ourTag, our]) =>
    b
      .filter(([tag]) => tag === undefined || ourTag === undefined || tag === ourTag)
      .map(([, their]): [Class, Class] => [our, their]),
  );
}

function variantsIn(type: Type): [string | undefined, Class][] {
  if (type.kind === 'tagged') return [...type.variants];
  if (type.kind === 'model') return isModel(type.model) ? [[undefined, type.model]] : [];
  if ('members' in type) return type.members.flatMap(variantsIn);
  return 'item' in type ? variantsIn(type.item) : [];
}
