import { ancestry, declarationListeners } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { withRegistry } from '../../decorators/validator-sharing.js';
import { lazy } from '../support/lazy.js';
import { transformerRegistry } from './transformer-registry.js';
import { clearViews } from './view.js';

// A static initializer runs before its class's decorators, and so may another module in an import
// cycle. What was worked out about the class then is dropped when the next decorator arrives.

const caches: { forget(): void }[] = [];
let examined = new WeakSet<object>();

/** Something that is worked out once from a class's decorators. */
export class ClassCache<V> {
  private values = new WeakMap<Class, V>();

  constructor(private readonly build: (model: Class) => V) {
    caches.push(this);
  }

  get(model: Class): V {
    let value = this.values.get(model);
    if (value === undefined) {
      watchDecorators();
      value = this.build(model);
      this.values.set(model, value);
      for (const ancestor of ancestry(model)) examined.add(ancestor);
    }
    return value;
  }

  forget(): void {
    this.values = new WeakMap();
  }
}

/** Any class may hold the changed one, so all is dropped. It is rare, and happens while modules load. */
function noteDeclaration(owner: unknown): void {
  if (!examined.has(owner as object)) return;
  examined = new WeakSet();
  for (const cache of caches) cache.forget();
  clearViews();
}

const watchDecorators = lazy((): true => {
  const transformer = transformerRegistry();
  for (const kind of ['Type', 'Transform', 'Expose', 'Exclude']) {
    watchMethod(transformer, `add${kind}Metadata`);
  }
  withRegistry((validator) => watchMethod(validator, 'addValidationMetadata'));
  declarationListeners.add(noteDeclaration);
  return true;
});

/** Neither library announces a new decorator, and asking on each call would slow every call. */
function watchMethod(registry: object, name: string): void {
  const add = Reflect.get(registry, name) as (entry: { target: unknown }) => unknown;
  Reflect.set(registry, name, (entry: { target: unknown }) => {
    noteDeclaration(entry.target);
    return add.call(registry, entry);
  });
}
