import type { Class } from '../../../decorators/type-spec.js';
import { layoutOf } from '../../schema/layout.js';
import { reachableModels } from '../../schema/reachable.js';
import { resolveType } from '../../schema/resolve-type.js';
import { assertConstructible } from '../../schema/schema.js';
import { includes, type Type } from '../../schema/type.js';
import { ViewCache, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isUnusedFile } from '../../values/file.js';
import { isBlank } from '../../values/string.js';
import { dictionaryReader } from './dictionaries.js';
import { generateReader } from './generate.js';
import { reportMissing, Verbatim, type Reader } from './input.js';
import { customReader, scalarReader } from './leaves.js';
import { listReader, tupleReader } from './lists.js';
import { ModelReader, type Readers } from './model-reader.js';
import { taggedReader } from './tagged.js';
import { unionReader } from './union.js';
import { readPatchOfNothing, readUnknown } from './unknown.js';

const modelPlans = new ViewCache(
  (model: Class, view) => new ModelReader(layoutOf(model, view, 'input'), view, readers),
);

const modelReaders = new ViewCache((model: Class, view): Reader => {
  const plan = modelReaderOf(model, view);
  assertConstructible(model);
  return generateReader(plan, readerOf) ?? plan.read;
});

const typeReaders = new ViewCache((type: Type, view): Reader => {
  const read = buildReader(type, view);
  return view.settings.source === 'json' || type.kind === 'scalar'
    ? read
    : amongText(read, type, view);
});

const readers: Readers = {
  ofType: readerOf,
  ofModel: (model, view) => modelReaders.get(model, view),
};

const wholeReaders = new ViewCache((type: Type, view): Reader => {
  reachableModels(type, view, 'input');
  const read = readerOf(type, view);
  // A model's reader reports a missing input itself, which saves the most common call a step.
  if (type.kind === 'model' && view.settings.source === 'json') return read;
  return (input, context, depth) => {
    const value = input === undefined ? undefined : read(input, context, depth);
    if (value === undefined && context.count === 0) reportMissing(type, context);
    return value;
  };
});

/** Saves the most common call, with a class, a second look-up. */
const classReaders = new ViewCache((spec: Class, view) =>
  wholeReaderOf(resolveType(spec, 'decode'), view),
);

/** The reader of a type in a view. */
export function readerOf(type: Type, view: View): Reader {
  return typeReaders.get(type, view);
}

/** The reader of a whole input, which must not be missing. */
export function wholeReaderOf(type: Type, view: View): Reader {
  return wholeReaders.get(type, view);
}

/** {@link wholeReaderOf}, for a type as the user wrote it. */
export function rootReaderOf(spec: unknown, view: View): Reader {
  return typeof spec === 'function'
    ? classReaders.get(spec as Class, view)
    : wholeReaderOf(resolveType(spec, 'decode'), view);
}

/** A model's field readers and checks, for the jobs that read one field at a time. */
export function modelReaderOf(model: Class, view: View): ModelReader {
  return modelPlans.get(model, view);
}

function buildReader(type: Type, view: View): Reader {
  switch (type.kind) {
    case 'scalar':
      return scalarReader(type.converter, view);
    case 'custom':
      return customReader(type, view);
    case 'unknown':
      return view.settings.patching ? readPatchOfNothing : readUnknown;
    // A merge patch takes a list as it is, nulls and all.
    case 'list':
    case 'set':
      return listReader(type, view.with({ patching: false }), readerOf);
    case 'tuple':
      return tupleReader(type, view.with({ patching: false }), readerOf);
    case 'record':
    case 'map':
      return dictionaryReader(type, view, readerOf);
    case 'union':
      return unionReader(type, view, readerOf);
    case 'tagged':
      return taggedReader(type, view, readerOf);
    case 'model':
      return modelReaders.get(type.model, view);
  }
}

/** What all types but scalars share when they are read from text. */
function amongText(read: Reader, type: Type, view: View): Reader {
  const keepsBlank = includes(type, '');
  const strictReader = lazy(() => readerOf(type, view.with({ source: 'json' })));
  return (input, context, depth) => {
    if (input instanceof Verbatim) return strictReader()(input.value, context, depth);
    if (typeof input === 'string' ? !keepsBlank && isBlank(input) : isUnusedFile(input)) {
      return undefined;
    }
    return read(input, context, depth);
  };
}
