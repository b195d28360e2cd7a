import '#peers';
import type { FieldOptions, ModelOptions } from './options.js';
import type { Class } from './type-spec.js';

/** What one `@field` said. It is checked on first use, when every class it names exists. */
export interface Declaration {
  readonly name: string | undefined;
  /** Wrapped, to tell "no type given" from a class that an import cycle left `undefined`. */
  readonly type: { readonly spec: unknown } | undefined;
  readonly options: FieldOptions;
}

/** How `pick`, `omit` or `partial` made a class. */
export interface Derivation {
  readonly source: Class;
  readonly how: 'pick' | 'omit' | 'partial';
  readonly properties: readonly string[];
  /** Of a partial item of a `mergeBy` list: the property that says which item is meant. */
  readonly itemKey?: string | undefined;
}

/** All that was declared on one class, without what it inherits. */
export interface Entry {
  readonly fields: Map<string, Declaration>;
  options?: ModelOptions;
  derivation?: Derivation;
  /** Its partial classes, by their `itemKey`. */
  partials?: Map<string | undefined, Class>;
}

// `tsc` gives standard decorators no `context.metadata` unless this symbol exists.
// The value is the one that esbuild, SWC and Babel fall back on.
if (!Reflect.has(Symbol, 'metadata'))
  Reflect.set(Symbol, 'metadata', Symbol.for('Symbol.metadata'));

/** State that all loaded copies of the package share. A change of its shape needs a new name. */
export function shared<T>(name: string, create: () => T): T {
  const scope = globalThis as Record<symbol, T | undefined>;
  return (scope[Symbol.for(`fieldtag.${name}`)] ??= create());
}

const entries = shared('registry', () => new WeakMap<object, Entry>());

/** Each is told of a class just before something is declared on it. */
export const declarationListeners = shared(
  'declaration-listeners',
  () => new Set<(owner: object) => void>(),
);

/** The entry to declare something in. `owner` is a class, or the metadata object of standard decorators. */
export function entryFor(owner: object): Entry {
  for (const listener of declarationListeners) listener(owner);
  return ensureEntry(owner);
}

/** The partial classes of a class, by their `itemKey`. */
export function partialsOf(model: Class): Map<string | undefined, Class> {
  return (ensureEntry(model).partials ??= new Map<string | undefined, Class>());
}

function ensureEntry(owner: object): Entry {
  let entry = entries.get(owner);
  if (entry) return entry;
  entries.set(owner, (entry = { fields: new Map() }));
  if (typeof owner === 'function') Reflect.defineProperty(owner, ORIGINAL, { value: () => owner });
  return entry;
}

/** The name of a hidden static. Mongoose copies a class's statics to the class of its documents. */
const ORIGINAL = '~fieldtag';

/** The class whose declarations govern this one's instances: itself, or the one it was made from. */
export function declaringClass(made: Class): Class {
  const original: unknown = Object.getOwnPropertyDescriptor(made, ORIGINAL)?.value;
  return typeof original === 'function' ? (original as () => Class)() : made;
}

/** What was declared on this very class, if anything. */
export function ownEntry(model: Class): Entry | undefined {
  return entries.get(model);
}

/** The `@field`s of this very class, under either kind of decorator. */
export function ownFields(model: Class): [string, Declaration][] {
  const metadata: unknown = Object.getOwnPropertyDescriptor(model, Symbol.metadata)?.value;
  return [model, metadata].flatMap((owner) => [...(entries.get(owner as object)?.fields ?? [])]);
}

/** A class and its ancestors, the oldest first. */
export function ancestry(model: Class): Class[] {
  const parent: unknown = Object.getPrototypeOf(model);
  const isClass = typeof parent === 'function' && parent !== Function.prototype;
  return isClass ? [...ancestry(parent as Class), model] : [model];
}

/** Makes a new instance as the class asks to be made. */
export function instantiate(model: Class): object {
  const create = ownEntry(model)?.options?.create;
  return create ? create() : new (model as new () => object)();
}
