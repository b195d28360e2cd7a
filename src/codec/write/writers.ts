import type { Class } from '../../../decorators/type-spec.js';
import { entityTypeOfClass } from '../../orm/entities.js';
import { isModel } from '../../schema/facts.js';
import { reachableModels } from '../../schema/reachable.js';
import { outOfJson, pairsOf, UNKNOWN, type Type } from '../../schema/type.js';
import { ViewCache, type View } from '../../schema/view.js';
import { unpacking } from '../read/json-text.js';
import { dictionaryWriter, listWriter, pairsWriter, tupleWriter } from './collections.js';
import { generateWriter } from './generate.js';
import { jsonWriter } from './json-text.js';
import { customWriter, scalarWriter } from './leaves.js';
import { ModelWriter } from './model-writer.js';
import type { Writer, Writers } from './output.js';
import { refWriter } from './ref.js';
import { taggedWriter, unionWriter } from './unions.js';
import { untypedWriter } from './untyped.js';

const modelPlans = new ViewCache((model: Class, view) => new ModelWriter(model, view, writers));

const modelWriters = new ViewCache((model: Class, view): Writer => {
  reachableModels({ kind: 'model', model }, view, 'output');
  const plan = modelWriterOf(model, view);
  if (entityTypeOfClass(model)?.wrapsValues || view.settings.forStorage) return plan.write;
  return generateWriter(plan, view, writers) ?? plan.write;
});

const classWriters = new ViewCache((model: Class, view) =>
  isModel(model) ? modelWriters.get(model, view) : writerOf(UNKNOWN, view),
);

const typeWriters = new ViewCache((type: Type, view): Writer => {
  if (!type.inJson) return unpacking(buildWriter(type, view), type, view);
  // A copy keeps its parts, so that configuration can layer over a default.
  if (view.settings.allFields) return buildWriter(type, view);
  const forStorage = view.settings.forStorage && 'instance';
  return jsonWriter(writerOf(outOfJson(type), view.with({ native: false, forStorage })));
});

const writers: Writers = {
  ofType: writerOf,
  ofModel: (model, view) => modelWriters.get(model, view),
};

/** The writer of a type in a view. */
export function writerOf(type: Type, view: View): Writer {
  return typeWriters.get(type, view);
}

/** The writer of an object with no declared type. For a model that takes a single look-up. */
export function instanceWriterOf(value: object, view: View): Writer {
  const { constructor } = value as { constructor: unknown };
  return typeof constructor === 'function'
    ? classWriters.get(constructor as Class, view)
    : writerOf(UNKNOWN, view);
}

/** A model's field writers, for the jobs that write one field at a time. */
export function modelWriterOf(model: Class, view: View): ModelWriter {
  return modelPlans.get(model, view);
}

function buildWriter(type: Type, view: View): Writer {
  const part = (inner: Type): Writer => writerOf(inner, view);
  switch (type.kind) {
    case 'scalar':
      return scalarWriter(type.converter, view);
    case 'custom':
      return customWriter(type, part(UNKNOWN));
    case 'unknown':
      return untypedWriter(view, writers);
    case 'list':
    case 'set':
      return listWriter(type, part(type.item));
    case 'tuple':
      return tupleWriter(type, type.members.map(part));
    case 'record':
    case 'map': {
      const pairs = pairsOf(type);
      if (pairs) return pairsWriter(type, part(pairs));
      const writeName = writerOf(type.key, view.with({ native: false }));
      return dictionaryWriter(type, writeName, part(type.item), part(UNKNOWN));
    }
    case 'union':
      return unionWriter(type, view, writers);
    case 'tagged':
      return taggedWriter(type, view, writers);
    case 'ref':
      return refWriter(type, view, writers);
    case 'model':
      return modelWriters.get(type.model, view);
  }
}
