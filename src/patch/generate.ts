import type { Class } from '../../decorators/type-spec.js';
import { Program, quote } from '../codegen/program.js';
import { convertsText, guardOf } from '../codegen/snippets.js';
import { isUnsentDefault, notesOf } from '../copy/input-notes.js';
import type { Context } from '../errors/context.js';
import type { Change } from '../instance/change.js';
import { hides } from '../instance/hidden.js';
import { isSameValue } from '../instance/same-value.js';
import { entityTypeOfClass } from '../orm/entities.js';
import type { EntityType } from '../orm/entity-type.js';
import { isModel } from '../schema/facts.js';
import { keyOf } from '../schema/key.js';
import { isSettable } from '../schema/layout.js';
import { mergedAs } from '../schema/members.js';
import { schemaOf } from '../schema/schema.js';
import { isSharedDefault } from '../schema/shared-defaults.js';
import type { Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { findMember, hasOwn } from '../support/objects.js';
import { valueTestOf } from '../validate/value-test.js';
import {
  inputPlanOf,
  instancePlanOf,
  planOfReader,
  type FieldPlan,
  type ModelPlan,
} from './plan.js';

/**
 * Lists the changes to one object, and writes nothing. `false` if the patch
 * needs the `Patcher`: it has a fault, or a field with a rule of its own.
 */
export type Shortcut = (
  target: object,
  changes: object,
  list: Change[],
  path: readonly string[],
  context: Context,
) => boolean;

type ShortcutFor = (target: unknown, changes: unknown, view: View) => Shortcut;

const DECLINE = 'return false;';

/** Deeper changes get their paths lazily, which is the `Draft`'s job. */
const DEEPEST = 8;

/** One function for each pair of classes. It calls those of nested models, so code grows only with the fields. */
export function generateShortcut(
  targetClass: Class,
  changesClass: Class,
  view: View,
  shortcutFor: ShortcutFor,
): Shortcut | undefined {
  const [model, dto] = [targetClass, changesClass].map((each) =>
    each !== Object && isModel(each) ? each : undefined,
  );
  const entity = entityTypeOfClass(targetClass);
  const isOrdinary = model ?? entity ?? targetClass === Object;
  if (!isOrdinary || entity?.isStored || entityTypeOfClass(changesClass)?.isStored)
    return undefined;
  if (!dto && !(model && changesClass === Object)) return undefined;
  const plan = dto ? instancePlanOf(model, dto, view) : inputPlanOf(model!, view);
  return generate(plan, { targetClass, entity, dto, shortcutFor });
}

interface Setting {
  readonly targetClass: Class;
  readonly entity: EntityType | undefined;
  readonly dto: Class | undefined;
  readonly shortcutFor: ShortcutFor;
}

function generate(plan: ModelPlan, setting: Setting): Shortcut | undefined {
  const program = Program.start();
  const body = program && new Generator(program, plan, setting).body();
  return body === undefined
    ? undefined
    : program!.compile<Shortcut>(`function patch(target, input, list, path, c) {
        const depth = path.length;
        if (depth >= c.maxDepth || depth > ${DEEPEST}) ${DECLINE}
        let v, w, from;
        ${body}
        return true;
      }`);
}

class Generator {
  private readonly key: readonly string[];

  constructor(
    private readonly program: Program,
    private readonly plan: ModelPlan,
    private readonly setting: Setting,
  ) {
    this.key = keyOf(plan.model, setting.entity);
  }

  body(): string | undefined {
    return this.setting.dto ? this.fromInstance(this.setting.dto) : this.fromInput();
  }

  private fromInput(): string | undefined {
    const { program, plan } = this;
    const { fields, byKey, reader } = plan;
    const keyNames = this.key.map((property) => reader!.readerFor(property)?.key);
    if (keyNames.includes(undefined) || (keyNames.length > 0 && plan.view.settings.ignoreCase))
      return undefined;
    const others = fields.filter(({ field }) => !this.key.includes(field.property));
    const sameKey = keyNames.map((name, i) => this.sameKey(`input[${quote(name!)}]`, this.key[i]!));
    if (!byKey) {
      if (reader!.mindsUnknownKeys) return undefined;
      const each = others.map((field) => {
        if (field.reader!.slot.flattened) return this.flattened(field);
        const { key } = field.reader!;
        const isPlain = key !== undefined && !plan.view.settings.ignoreCase;
        const raw = isPlain ? `input[${quote(key)}]` : `${program.constant(field)}.find(input, c)`;
        return `if ((v = ${raw}) !== undefined) { ${this.field(field)} }`;
      });
      return [...sameKey, ...each].join('\n');
    }
    const cases = others.map(
      (field) => `case ${quote(field.reader!.key!)}: { ${this.field(field)} } break;`,
    );
    return `${sameKey.join('\n')}
      for (const key in input) {
        if ((v = input[key]) === undefined || !${program.constant(hasOwn)}(input, key)) continue;
        switch (key) {
          ${cases.join('\n')}
          ${keyNames.map((name) => `case ${quote(name!)}: break;`).join('\n')}
          default: ${reader!.mindsUnknownKeys ? DECLINE : ''}
        }
      }`;
  }

  private fromInstance(dto: Class): string | undefined {
    const { program, plan, key } = this;
    const given = schemaOf(dto).byProperty;
    const isStrict = (plan.view.settings.unknown ?? schemaOf(plan.model).unknown) === 'error';
    const fields = [...given.values()].filter((field) => isSettable(field, plan.view));
    if (isStrict && fields.some(({ property }) => !plan.byKey!.has(property))) return undefined;
    // A getter is the user's code.
    if ([...given.values()].some(({ hasSetter }) => hasSetter) || key.includes('_id'))
      return undefined;
    const each = plan.fields.map((field) => {
      const source = given.get(field.field.property);
      if (!source || !fields.includes(source) || key.includes(source.property)) return '';
      const name = quote(source.property);
      const isSent = source.hasDefault
        ? ` && !${program.constant(isUnsentDefault)}(input, ${name}, v)`
        : '';
      return `if ((v = input[${name}]) !== undefined${isSent}) { ${this.field(field)} }`;
    });
    const named =
      key.length > 0 ? `if (${program.constant(notesOf)}(input)?.readOnly) ${DECLINE}` : '';
    return [named, ...key.map((part) => this.sameKey(`input[${quote(part)}]`, part)), ...each].join(
      '\n',
    );
  }

  private sameKey(given: string, property: string): string {
    return `if ((v = ${given}) !== undefined && (v === null || v !== target[${quote(property)}])) ${DECLINE}`;
  }

  /** The code for a field whose raw value is in `v`. */
  private field(plan: FieldPlan): string {
    const { program } = this;
    const { field, type, reading } = plan;
    const test = valueTestOf(this.plan.checks.find((entry) => entry.field === field));
    if (!test || !this.isOrdinary(plan)) return DECLINE;
    const name = quote(field.property);
    const merged = mergedAs(type, {});
    if (merged?.kind === 'model') return test.isEmpty ? this.nested(plan, merged.model) : DECLINE;
    if (!isPure(type) || test.isNested) return DECLINE;

    const self = program.constant(plan);
    const isInline = reading.view.settings.source === 'json' && (plan.reader?.isDirect ?? true);
    const guard = (isInline && guardOf(type, 'v')) || 'false';
    const converts =
      isInline && plan.reader && type.kind === 'scalar'
        ? convertsText(type.converter, true, program)
        : 'false';
    const setsNull =
      field.takesNull && test.passesNull && reading.view.settings.patching !== 'ignoring nulls';
    const isRenamed = field.name !== field.property || field.options.tags !== undefined;
    const isSame = `${program.constant(isSameValue)}(${program.constant(type)}, from, v, ${program.constant(reading.view)})`;
    return `
      if (!(${guard}) && !(${setsNull} && v === null)) {
        v = ${converts} ? w : ${self}.convert(v, input, c, depth + 1);
        if (v === undefined || v === null || c.count > 0) ${DECLINE}
      }
      from = target[${name}];
      ${isRenamed && this.setting.targetClass === Object ? `if (from === undefined) ${DECLINE}` : ''}
      if (from !== v && ((typeof v !== 'object' && typeof from === typeof v) || !${isSame})) {
        ${test.isEmpty ? '' : `if (v !== null && !${program.constant(test.passes)}(v)) ${DECLINE}`}
        list.push({ path: ${pathTo(name)}, from, to: v });
      }`;
  }

  private flattened(plan: FieldPlan): string {
    const { program, setting } = this;
    const reader = this.plan.reader!.flattenedIn(plan.reader!)!;
    const test = valueTestOf(this.plan.checks.find((entry) => entry.field === plan.field));
    const entity = entityTypeOfClass(reader.model);
    const inner = { ...setting, targetClass: reader.model, entity };
    const isPlain =
      test?.isEmpty &&
      this.isOrdinary(plan) &&
      !entity?.isStored &&
      keyOf(reader.model).length === 0;
    const shortcut = isPlain ? generate(planOfReader(reader), inner) : undefined;
    if (!shortcut) return DECLINE;
    const name = quote(plan.field.property);
    return `from = target[${name}];
      if (from?.constructor !== ${program.constant(reader.model)} || from !== target[${name}] || ${program.constant(isSharedDefault)}(from)) ${DECLINE}
      if (!${program.constant(shortcut)}(from, input, list, ${pathTo(name)}, c)) ${DECLINE}`;
  }

  /** A held model is patched by its own class. A getter that gives a copy would need the change written back. */
  private nested({ field, reading }: FieldPlan, model: Class): string {
    const { program, setting } = this;
    const name = quote(field.property);
    const view = program.constant(reading.isLent ? this.plan.view : reading.view);
    const expected = setting.dto ? 'v.constructor === Object' : 'v.constructor !== Object';
    return `from = target[${name}];
      if (typeof from !== 'object' || from === null || from !== target[${name}] || from === v) ${DECLINE}
      if (${program.constant(isSharedDefault)}(from)) ${DECLINE}
      if (typeof v !== 'object' || v === null || ${expected}) ${DECLINE}
      ${reading.isLent ? '' : `if (!(from instanceof ${program.constant(model)})) ${DECLINE}`}
      if (!${program.constant(setting.shortcutFor)}(from.constructor, v.constructor, ${view})(from, v, list, ${pathTo(name)}, c)) ${DECLINE}`;
  }

  /** Whether writing the field is one assignment, and listing the change hides nothing. */
  private isOrdinary(plan: FieldPlan): boolean {
    const { field, isHidden, masks, mayBeWaived, reader, reading } = plan;
    const { targetClass, entity } = this.setting;
    const { property } = field;
    const relations = [...(entity?.relations ?? [])];
    const isRelated = relations.some(
      ([name, { foreignKey }]) => name === property || foreignKey === property,
    );
    const isInherited = findMember(targetClass.prototype as object, property) !== undefined;
    const isInList = reader?.slot.places.some((place) =>
      place.some((key) => typeof key === 'number'),
    );
    return !(
      isHidden ||
      masks.length > 0 ||
      plan.setterOwners.length > 0 ||
      (this.setting.dto && plan.shownAs.some(({ inJson }) => inJson)) ||
      (isModel(targetClass) && hides(targetClass, property, reading.view)) ||
      isRelated ||
      isInherited ||
      isInList ||
      reader?.hasTransform ||
      mayBeWaived
    );
  }
}

/** Whether a value of the type is read as a whole, by no code of the user's. */
function isPure(type: Type): boolean {
  if (type.kind === 'union' || type.kind === 'tuple') return type.members.every(isPure);
  return (
    type.kind === 'scalar' || ((type.kind === 'list' || type.kind === 'set') && isPure(type.item))
  );
}

function pathTo(name: string): string {
  return `depth === 0 ? [${name}] : depth === 1 ? [path[0], ${name}] : [...path, ${name}]`;
}
