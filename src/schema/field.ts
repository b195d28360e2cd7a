import type { FieldOptions, Naming } from '../../decorators/options.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { assertKnownOptions } from '../support/known-options.js';
import { findMember, hasSetterFor, isList, type Key } from '../support/objects.js';
import { parseKeys } from '../support/path-syntax.js';
import { factsOf, isModel, type Facts } from './facts.js';
import { classNamedBy, inferType } from './infer-type.js';
import { derivationOf, modelOption } from './lineage.js';
import { applyNaming } from './naming.js';
import { partialType, resolveType } from './resolve-type.js';
import { assertTextOptions } from './text-rules.js';
import type { TransformerRules } from './transformer-rules.js';
import { includes, isListType, modelsIn, modelsOf, UNKNOWN, type Type } from './type.js';

/** One field of a model, with everything about it settled. */
export interface Field {
  readonly property: string;
  readonly name: string;
  readonly path: readonly Key[] | undefined;
  readonly type: Type;
  readonly options: FieldOptions;
  /** It has a `@field`. Without one, its constraints alone judge a missing, null or mistyped value. */
  readonly hasFieldDecorator: boolean;
  readonly optional: boolean;
  /** It was declared `nullable`, so a blank in a form is `null`. */
  readonly nullable: boolean;
  /** It can hold `null`: by declaration, by its type or by `@IsOptional`. */
  readonly takesNull: boolean;
  readonly hasDefault: boolean;
  /** It has a decorator of class-validator. */
  readonly constrained: boolean;
  /** It has an `@IsOptional` or a `@ValidateIf`. */
  readonly conditional: boolean;
  /** It came through `partial`. */
  readonly partial: boolean;
  /** In a partial item of a `mergeBy` list, input may give it even if it is `readOnly`. */
  readonly namesItem: boolean;
  /** A user's setter takes its value, and must never be handed one that was refused. */
  readonly hasSetter: boolean;
  /** Output-only members. A method is called. */
  readonly computed: 'getter' | 'method' | undefined;
  readonly transformer: TransformerRules;
  readonly validations: readonly Validation[];
  /** The class that the compiler's metadata gives. */
  readonly designType: unknown;
  /** The class that its `@Type` names, if it has no `@field`. */
  readonly namedClass: unknown;
  /** Why its decorators settle no type. Only a lenient view reads such a field. */
  readonly whyUntyped: string | undefined;
  /** Only in a guard: further lists of groups, of each of which a call must name one. */
  readonly ownersGroups?: readonly (readonly string[])[];
  /** Only in a guard or a derived class: the classes whose setters take its value in a patch, in turn. */
  readonly setterOwners?: readonly Class[] | undefined;
  /** Only in a guard: the field of the target's own class, which says what `null` does. */
  readonly nullAs?: Field | undefined;
  /** Only in a guard: why no input can be held to the rules of both classes. */
  readonly whyUnreadable?: string | undefined;
}

/** The value that a property has in a new instance of a class. */
export type InitialValue = (model: Class, property: string) => unknown;

export function resolveField(model: Class, facts: Facts, initialValue: InitialValue): Field {
  const { property, declaration, transformer, validations, partial } = facts;
  const where = `${model.name}.${property}`;
  const options = declaration?.options ?? {};
  assertOptions(options, where);
  const computed = computedKind(facts.origin, property);
  const conditions = validations.filter(({ type }) => type === 'conditionalValidation');
  const isOptional = conditions.some(({ name }) => name === 'isOptional');
  const isUnconstrained = !declaration && validations.length === 0;

  const found = findType(facts, computed, initialValue, where);
  let { type } = found;
  if (options.ref) type = refType(type, where);
  if (partial) type = partialType(type, options.mergeBy);
  if (options.separator !== undefined) type = delimitedType(type, options.separator, where);

  const naming: Naming | undefined =
    modelOption(model, 'naming') ?? (facts.copiedFrom && modelOption(facts.copiedFrom, 'naming'));
  const field: Field = {
    property,
    name: declaration?.name ?? transformer.expose?.name ?? applyNaming(property, naming),
    path: options.path === undefined ? undefined : parseKeys(options.path),
    type,
    options,
    hasFieldDecorator: declaration !== undefined,
    optional: partial || isOptional || isUnconstrained || options.optional === true,
    nullable: options.nullable === true,
    takesNull: options.nullable ?? (isOptional || isUnconstrained || includes(type, null)),
    hasDefault: !computed && initialValue(model, property) !== undefined,
    constrained: validations.length > 0,
    conditional: conditions.length > 0,
    partial,
    namesItem: derivationOf(model)?.itemKey === property,
    hasSetter: hasSetterFor(model.prototype as object, property),
    setterOwners: droppedSetter(model, facts),
    computed,
    transformer,
    validations,
    designType: facts.designType,
    namedClass: found.namedClass,
    whyUntyped: found.whyUntyped,
  };
  const mistake = findMistake(field);
  if (mistake) throw new SchemaError(`${where}: ${mistake}`);
  return field;
}

function droppedSetter(model: Class, { origin, property }: Facts): Class[] | undefined {
  const has = ({ prototype }: Class): boolean => hasSetterFor(prototype as object, property);
  return origin !== model && has(origin) && !has(model) ? [origin] : undefined;
}

/** The classes whose setters take a field's value in a patch, in turn. */
export function setterOwnersOf(field: Field, model: Class): readonly Class[] {
  return field.setterOwners ?? (field.hasSetter ? [model] : []);
}

type FoundType = Pick<Field, 'type'> & Partial<Pick<Field, 'namedClass' | 'whyUntyped'>>;

function findType(
  facts: Facts,
  computed: Field['computed'],
  initialValue: InitialValue,
  where: string,
): FoundType {
  const { declaration, transformer, origin, property } = facts;
  if (declaration?.type) return { type: resolveType(declaration.type.spec, where) };
  if (computed === 'method' && !transformer.type) return { type: UNKNOWN };
  const infer = (): Type =>
    inferType(facts, computed ? undefined : initialValue(origin, property), where) ??
    (computed ? UNKNOWN : failForType(where, facts));
  if (declaration) return { type: infer() };
  try {
    const type = infer();
    const namedClass = transformer.type && classNamedBy(transformer.type, where);
    const isBare = !transformer.type?.options?.discriminator && !modelsIn(type).every(isModel);
    if (isBare) throw noFieldsError(namedClass as Class);
    return { type, namedClass };
  } catch (error) {
    if (error instanceof SchemaError) return { type: UNKNOWN, whyUntyped: error.message };
    throw error;
  }
}

export function noFieldsError(model: Class): SchemaError {
  return new SchemaError(
    `${model.name || 'This class'} has no fields. Put @field on its properties, or declare values of it with t.custom`,
  );
}

/** Whether output leaves a field out, whatever groups a call names. */
export function isWithheld({ options, transformer }: Field): boolean {
  return !!options.writeOnly || transformer.output.excluded;
}

/** Whether a field has a `@ValidateNested`. */
export function validatesNested({ validations }: Field): boolean {
  return validations.some(({ type }) => type === 'nestedValidation');
}

/** Whether a condition of the user's own, which may look at the whole object, governs a constraint. */
export function hasOwnCondition({ validations }: Field): boolean {
  return validations.some(
    ({ type, name, validateIf }) =>
      validateIf ?? (type === 'conditionalValidation' && name !== 'isOptional'),
  );
}

/** Whether a `@ValidateIf` on the field may yet waive the constraints inside its value. */
export function mayBeWaived(field: Field): boolean {
  const { conditional, optional, type } = field;
  return conditional && type.kind !== 'scalar' && (!optional || hasOwnCondition(field));
}

function delimitedType(type: Type, separator: string, where: string): Type {
  if (type.inJson) throw new SchemaError(`${where}: use one of separator and t.json`);
  if (isListType(type)) return { ...type, separator };
  if ('item' in type) return { ...type, item: delimitedType(type.item, separator, where) };
  throw new SchemaError(`${where}: separator needs a list or a set, or a record or map of them`);
}

function refType(type: Type, where: string): Type {
  if (type.kind === 'model') return { ...type, kind: 'ref' };
  if (isListType(type) && type.item.kind === 'model') {
    return { ...type, item: refType(type.item, where) };
  }
  throw new SchemaError(`${where}: ref needs a model class, or a list of one`);
}

const OPTION_NAMES: Record<keyof FieldOptions, true> = {
  optional: true,
  nullable: true,
  tags: true,
  aliases: true,
  path: true,
  flatten: true,
  rest: true,
  omitEmpty: true,
  readOnly: true,
  writeOnly: true,
  groups: true,
  mergeBy: true,
  ref: true,
  from: true,
  variable: true,
  separator: true,
  blank: true,
  repeated: true,
  lineBreaks: true,
  message: true,
  description: true,
};

/** An enum looks like an options object, and would then check nothing. */
function assertOptions(options: FieldOptions, where: string): void {
  const hint = 'A default is an initializer, and an enum is written t.enum(YourEnum)';
  assertKnownOptions(options, Object.keys(OPTION_NAMES), `${where}: @field`, hint);
  assertTextOptions(options, `${where}: the option`);
}

function computedKind(model: Class, property: string): Field['computed'] {
  const member = findMember(model.prototype as object, property);
  if (member?.get) return member.set ? undefined : 'getter';
  const isMethod = typeof member?.value === 'function' && !(property in Object.prototype);
  return isMethod ? 'method' : undefined;
}

function failForType(where: string, { property, declaration, designType }: Facts): never {
  if (!declaration) {
    throw new SchemaError(
      `${where} has @ValidateNested but no known class. Add @Type(() => YourClass) to it`,
    );
  }
  const name = declaration.name === undefined ? '' : `'${declaration.name}', `;
  const example = designType === Array ? '[String]' : 'String';
  const cause =
    designType === undefined
      ? 'the compiler emitted no type metadata'
      : `the compiler's metadata says only ${(designType as Class).name}`;
  throw new SchemaError(
    `${where} has no type: ${cause}. Write it out, as in @field(${name}${example}) ${property}, with Number, Date, a model class or the like in place of String`,
  );
}

function findMistake({ property, type, path, options }: Field): string | undefined {
  const { flatten, rest, separator, mergeBy, groups, aliases } = options;
  if (property === '__proto__') return 'a property cannot be called __proto__';
  if (flatten && type.kind !== 'model') return 'flatten needs a model class';
  if (rest && type.kind !== 'record') return 'rest needs a t.record(Type)';
  if ([flatten, rest, path].filter(Boolean).length > 1) return 'use one of flatten, rest and path';
  if (type.inJson && (flatten || rest))
    return 't.json is one value, so it cannot be flatten or rest';
  if (type.inJson && type.kind === 'ref')
    return 'ref names an object by its key, which needs no t.json';
  if (path?.length === 0) return 'path names no key';
  if (path?.some((key) => typeof key === 'number' && key < 0)) return 'path has a negative index';
  if (separator === '') return 'separator is empty';
  if (!isList(groups ?? []) || !isList(aliases ?? [])) return 'groups and aliases are lists';
  if (mergeBy !== undefined && !(options.ref && type.kind === 'list')) {
    const models = type.kind === 'list' && type.item.kind !== 'union' ? modelsOf(type.item) : [];
    if (models.length === 0) return 'mergeBy needs a list of models';
    const lacking = models.find((model) => !factsOf(model).has(mergeBy));
    if (lacking) return `mergeBy names "${mergeBy}", which is not a field of ${lacking.name}`;
  }
  return undefined;
}
