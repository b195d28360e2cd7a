import type { Class } from '../../../decorators/type-spec.js';
import { findMember } from '../../support/objects.js';
import { setterOwnersOf, type Field } from '../field.js';
import { hidesProperty } from '../layout.js';
import { effectOfNull } from '../null-rule.js';
import { schemaOf } from '../schema.js';
import { isMasked } from '../transformer-rules.js';
import { modelsOf } from '../type.js';
import { DEFAULT_VIEW } from '../view.js';
import type { Guard, GuardFor } from './guard.js';
import { guardedType, hasTypedValues, namesModel } from './guarded-type.js';
import { groupsOf, isRestricted } from './restrictions.js';

/** A field of `declared`, with the rules that the guard's owners have for its property. */
export function guardedField(
  field: Field,
  declared: Class,
  guard: Guard,
  guardFor: GuardFor,
): Field {
  const { owners, use, isOutermost } = guard;
  const { property } = field;
  const owned = owners.flatMap((owner) => schemaOf(owner).byProperty.get(property) ?? []);
  const types = owned.map(({ type }) => type).filter((type) => use === 'set' || isRestricted(type));
  const type = guardedType(field.type, types, use, guardFor);
  const isBorrowed = type !== field.type && !namesModel(field.type);
  const whyUnreadable =
    isBorrowed && hasTypedValues(field.type)
      ? `${owners[0]!.name}.${property} holds a model that locks or hides fields, so it cannot be read as a record of one type. Declare it as a model, or as t.unknown`
      : undefined;
  const hasFieldDecorator = field.hasFieldDecorator || isBorrowed;
  let guarded: Field = { ...field, type, hasFieldDecorator, whyUnreadable };
  if (use !== 'shown') guarded = owned.reduce(withIdentityOf, guarded);
  if (use === 'set') guarded = withSettersOf(guarded, declared, owners);
  const [own] = owners.length === 1 && use === 'set' ? owned : [];
  if (own?.hasFieldDecorator && effectOfNull(own) !== effectOfNull(field))
    guarded = { ...guarded, nullAs: own };
  // Input does not run these, but a patch must know what they show.
  if (own && isMasked(own.transformer) && !isMasked(field.transformer)) {
    const output = { ...field.transformer.output, transforms: own.transformer.output.transforms };
    guarded = { ...guarded, transformer: { ...field.transformer, output } };
  }
  return isOutermost ? guarded : owners.reduce(withRulesOf, guarded);
}

/** A reference stays one, and a list's items are still matched, or they would lose what is locked. */
function withIdentityOf(field: Field, { type, options: { ref, mergeBy } }: Field): Field {
  if (ref && (field.options.flatten ?? field.options.rest))
    return { ...field, options: { ...field.options, readOnly: true } };
  if (ref && !field.options.ref) {
    const options = { ...field.options, ref, mergeBy };
    return { ...field, type, options, hasFieldDecorator: true, whyUnreadable: undefined };
  }
  if (mergeBy === undefined || field.options.mergeBy !== undefined) return field;
  const hasItems = field.type.kind === 'list' && modelsOf(field.type.item).length > 0;
  return hasItems ? { ...field, options: { ...field.options, mergeBy } } : field;
}

function withSettersOf(field: Field, declared: Class, owners: readonly Class[]): Field {
  const own = setterOwnersOf(field, declared);
  const [owner, other] = owners;
  const isAdded =
    !other &&
    !own.some((each) => setterOf(each, field) === setterOf(owner!, field)) &&
    setterOf(owner!, field);
  const setterOwners = isAdded ? [...own, owner!] : own;
  return { ...field, hasSetter: setterOwners.length > 0, setterOwners };
}

function setterOf(model: Class, { property }: Field): unknown {
  return findMember(model.prototype as object, property)?.set;
}

function withRulesOf(field: Field, owner: Class): Field {
  const own = schemaOf(owner).byProperty.get(field.property);
  const groups = own ? groupsOf(own) : [];
  const leftOut = Object.entries(own?.options.tags ?? {}).filter(([, name]) => name === '-');
  const options = {
    ...field.options,
    ...(own?.options.readOnly && { readOnly: true }),
    ...(own?.options.writeOnly && { writeOnly: true }),
    ...(leftOut.length > 0 && { tags: { ...field.options.tags, ...Object.fromEntries(leftOut) } }),
  };
  const { input, output } = field.transformer;
  const isExcluded = own
    ? own.transformer.input.excluded
    : schemaOf(owner).strategy === 'excludeAll';
  const widest = DEFAULT_VIEW.adjust({ trusted: true, groups: groups.flat() });
  const transformer = {
    ...field.transformer,
    input: { ...input, excluded: input.excluded || isExcluded },
    output: {
      ...output,
      excluded: output.excluded || hidesProperty(owner, field.property, widest),
    },
  };
  const ownersGroups = [...(field.ownersGroups ?? []), ...groups];
  return { ...field, options, transformer, ownersGroups };
}
