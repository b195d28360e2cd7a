import { transformsOf } from '../codec/transforms.js';
import { Program, quote } from '../codegen/program.js';
import { layoutOf } from '../schema/layout.js';
import type { Names } from '../schema/position.js';
import { reachableModels } from '../schema/reachable.js';
import type { Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';

const makers = new ViewCache((names: Names): (() => Bag) => {
  const keys = names.all().filter((name) => !(name in Object.prototype));
  const literal = `{ ${keys.map((name) => `${quote(name)}: undefined`).join()} }`;
  // The order of its keys is that of the issues for unknown ones, so both engines start alike.
  const blank = Object.fromEntries(keys.map((name) => [name, undefined]));
  return Program.start()?.compile(`() => (${literal})`) ?? (() => ({ ...blank }));
});

/**
 * Makes the object that gathers a model's form values. It starts with each name in place, so that
 * it never grows, and has one shape whichever fields were sent. That halves the time of a bind.
 */
export function blankInputOf(names: Names, view: View): () => Bag {
  return makers.get(names, view);
}

/**
 * Whether each model's input is read by that model alone. Any other reader of a blank input,
 * such as a union's other member or a `@Transform`, would see keys that were never sent.
 */
export function takesBlankInputs(type: Type, view: View): boolean {
  const fields = reachableModels(type, view, 'input').flatMap((model) => {
    const { slots, rest } = layoutOf(model, view, 'input');
    return [...slots.map(({ field }) => field), ...(rest ? [rest] : [])];
  });
  return (
    hasOneReading(type) &&
    fields.every(
      (field) => hasOneReading(field.type) && transformsOf(field, 'input', view).length === 0,
    )
  );
}

function hasOneReading(type: Type): boolean {
  if (type.kind === 'tagged') return false;
  if (type.kind === 'union') return type.members.every(({ kind }) => kind === 'scalar');
  if (type.kind === 'tuple') return type.members.every(hasOneReading);
  return (
    !('item' in type) || (hasOneReading(type.item) && (!('key' in type) || hasOneReading(type.key)))
  );
}
