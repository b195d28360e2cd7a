import { writerOf } from '../codec/write/writers.js';
import { Context } from '../errors/context.js';
import { limitOf } from '../errors/limits.js';
import { withoutHidden } from '../instance/without-hidden.js';
import type { Options } from '../options.js';
import { hidesProperty } from '../schema/layout.js';
import { typesWithin } from '../schema/reachable.js';
import { schemaOf } from '../schema/schema.js';
import { modelsOf, outOfJson, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Place } from './places.js';
import { shownText } from './secrets.js';

/** The JSON of a stored value with a part that does not fit. Shown blank, it would be erased by a save. */
export function misfitJson(
  value: unknown,
  place: Place,
  root: Type,
  views: { readonly output: View; readonly names: View },
  { timeZone, limits }: Options,
): string {
  const context = new Context({ timeZone, limits: { ...limits, issues: Infinity } });
  const type = place.type.inJson ? outOfJson(place.type) : place.type;
  const view = views.output.with({ keepsMisfits: true, native: false });
  const written = withoutHidden(writerOf(type, view)(value, context, 0) ?? {});
  // A part of another shape comes as it is held, so it is searched for what any of the models hides.
  const secrets = hiddenProperties(type, view);
  const json = JSON.stringify(written, (key, part: unknown) =>
    secrets.includes(key) ? undefined : part,
  );
  return shownText(json, true, root, [place], views.names, limitOf(limits, 'depth')) ?? '{}';
}

function hiddenProperties(type: Type, view: View): string[] {
  return [...typesWithin(type)]
    .flatMap(modelsOf)
    .flatMap((model) =>
      [...schemaOf(model).byProperty.keys()].filter((key) => hidesProperty(model, key, view)),
    );
}
