import { ClassCache } from '../class-cache.js';
import type { Field } from '../field.js';
import { typesWithin } from '../reachable.js';
import { schemaOf } from '../schema.js';
import { modelsOf, type Type } from '../type.js';

const restricts = new ClassCache((model) => {
  const { fields, strategy } = schemaOf(model);
  const restrictsField = (field: Field): boolean => {
    const { options, transformer } = field;
    const isExcluded =
      transformer.input.excluded ||
      transformer.output.excluded ||
      Object.values(options.tags ?? {}).includes('-');
    return isExcluded || !!options.readOnly || !!options.writeOnly || groupsOf(field).length > 0;
  };
  return strategy === 'excludeAll' || fields.some(restrictsField);
});

/** Whether a type leads to anything that is locked or hidden. */
export function isRestricted(type: Type): boolean {
  return [...typesWithin(type)].some(
    (part) => part.kind === 'ref' || modelsOf(part).some((model) => restricts.get(model)),
  );
}

/** The lists of groups, of each of which a call must name one. */
export function groupsOf({
  options,
  transformer,
  ownersGroups = [],
}: Field): (readonly string[])[] {
  return [options.groups ?? [], transformer.expose?.groups ?? [], ...ownersGroups].filter(
    ({ length }) => length,
  );
}
