import type { Class } from '../../../decorators/type-spec.js';
import { clone } from '../../copy/clone.js';
import { modelOf } from '../../schema/facts.js';
import { layoutOf } from '../../schema/layout.js';
import { reachableModels } from '../../schema/reachable.js';
import { resolveType } from '../../schema/resolve-type.js';
import { assertConstructible } from '../../schema/schema.js';
import { isLeaf, type Type } from '../../schema/type.js';
import { ViewCache, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isList } from '../../support/objects.js';
import { isUnusedFile } from '../../values/file.js';
import { isBlank } from '../../values/string.js';
import type { Origin } from '../transfer/given.js';
import { modelCopier } from '../transfer/model-copier.js';
import { skippingBlankRows } from './blank-rows.js';
import { dictionaryReader, keyReader } from './dictionaries.js';
import { generateReader } from './generate.js';
import { reportMissing, Verbatim, type Reader, type ReaderOf, type Readers } from './input.js';
import { jsonReader, unpacking } from './json-text.js';
import { customReader, scalarReader } from './leaves.js';
import { listReader, tupleReader } from './lists.js';
import { ModelReader } from './model-reader.js';
import { refReader } from './ref.js';
import { taggedReader } from './tagged.js';
import { keepsBlank, takesLast } from './text-rules.js';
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
  const readParsed = buildReader(type, view);
  const read = type.inJson ? jsonReader(readParsed, type, view, readerOf) : readParsed;
  if (view.settings.source === 'json' || type.kind === 'scalar') return read;
  return withTextRules(
    view.settings.source === 'text' ? unpacking(read, type, view) : read,
    type,
    view,
  );
});

export const readers: Readers = {
  ofType: readerOf,
  ofHeld: heldReaderOf,
};

const heldReaders = {
  instance: new ViewCache((type: Type, view) => buildReader(type, view, 'instance')),
  dto: new ViewCache((type: Type, view) => buildReader(type, view, 'dto')),
  copy: new ViewCache((type: Type, view) => buildReader(type, view, 'copy')),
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

/** The reader of a value that an object holds. It checks and copies the value, but converts nothing twice. */
export function heldReaderOf(type: Type, view: View, origin: Origin): Reader {
  return heldReaders[origin].get(type, view);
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

/** With an `origin`, the reader is for a value that an object holds. */
function buildReader(type: Type, view: View, origin?: Origin): Reader {
  // What an object holds is no longer text that somebody typed.
  if (origin) view = view.with({ text: {}, textDefaults: {} });
  const partOf: ReaderOf = origin ? (part, v) => heldReaderOf(part, v, origin) : readerOf;
  switch (type.kind) {
    case 'scalar':
      return scalarReader(type.converter, view);
    case 'custom':
      return origin && origin !== 'dto' ? (value) => clone(value) : customReader(type, view);
    case 'unknown':
      return view.settings.patching ? readPatchOfNothing : readUnknown;
    // A merge patch takes a list as it is, nulls and all.
    case 'list':
    case 'set':
      return listReader(type, view.with({ patching: false }), partOf);
    case 'tuple':
      return tupleReader(type, view.with({ patching: false }), partOf);
    case 'record':
    case 'map': {
      const readKey = keyReader(type, view, readers, !!origin);
      const readItem = skippingBlankRows(partOf(type.item, view), type.item, view);
      const read = dictionaryReader(type, view, partOf, readKey, readItem);
      if (origin !== 'copy') return read;
      return (value, context, depth) =>
        modelOf(value) ? clone(value) : read(value, context, depth);
    }
    case 'union':
      return unionReader(type, view, partOf, !!origin);
    case 'tagged':
      return taggedReader(type, view, partOf);
    case 'ref':
      return refReader(type, view, readerOf, !!origin);
    case 'model':
      return origin
        ? modelCopier(type.model, view, origin, readers)
        : modelReaders.get(type.model, view);
  }
}

/** Among text, a blank is absent, and a value that is already typed is read strictly. */
function withTextRules(read: Reader, type: Type, view: View): Reader {
  const isBlankKept = keepsBlank(type, view);
  const isLastOnly = isLeaf(type) && takesLast(view);
  const strictReader = lazy(() => readerOf(type, view.with({ source: 'json' })));
  return (input, context, depth) => {
    if (isLastOnly && isList(input) && input.length > 0) input = input.at(-1);
    if (input instanceof Verbatim) return strictReader()(input.value, context, depth);
    if (typeof input === 'string' ? !isBlankKept && isBlank(input) : isUnusedFile(input)) {
      return undefined;
    }
    return read(input, context, depth);
  };
}
