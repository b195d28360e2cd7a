import { Program, quote } from '../codegen/program.js';
import type { Names } from '../schema/position.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';

const makers = new ViewCache((names: Names): (() => Bag) => {
  const keys = names.all().filter((name) => !(name in Object.prototype));
  const literal = `{ ${keys.map((name) => `${quote(name)}: undefined`).join()} }`;
  return Program.start()?.compile(`() => (${literal})`) ?? (() => ({}));
});

/**
 * Makes the object that gathers a model's form values. It starts with each name in place, so that
 * it never grows, and has one shape whichever fields were sent.
 */
export function blankInputOf(names: Names, view: View): () => Bag {
  return makers.get(names, view);
}
