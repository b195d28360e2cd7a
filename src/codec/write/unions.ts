import * as say from '../../errors/english.js';
import { memberFor, variantFor } from '../../schema/members.js';
import type { TaggedType, UnionType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { readKey, type Bag } from '../../support/objects.js';
import { refuseType } from '../read/input.js';
import { coerced } from './leaves.js';
import type { Writer, Writers } from './output.js';

export function unionWriter(type: UnionType, view: View, writers: Writers): Writer {
  return (value, context, depth) => {
    let member = memberFor(type, value);
    if (!member && view.settings.coerces) {
      member = type.members.find(
        (each) =>
          each.kind === 'scalar' &&
          each.converter.holds(coerced(each.converter, value, context.timeZone)),
      );
    }
    if (!member) return refuseType(type, value, context);
    return writers.ofType(member, view)(value, context, depth);
  };
}

export function taggedWriter(type: TaggedType, view: View, writers: Writers): Writer {
  return (value, context, depth) => {
    const [tag, model = type.fallback] = variantFor(type, value) ?? [];
    if (!model) {
      const names = [...type.variants.values()].map(({ name }) => name);
      return context.report(say.notVariant(names));
    }
    const output = writers.ofModel(model, view)(value, context, depth) as Bag;
    if (tag === undefined || context.stopped) return output;
    // The variant's own field may hold the tag as a number.
    const own = readKey(output, type.key);
    return { [type.key]: tag, ...output, [type.key]: String(own) === tag ? own : tag };
  };
}
