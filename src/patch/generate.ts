import type { Class } from '../../decorators/type-spec.js';
import type { FieldReader } from '../codec/read/field-reader.js';
import type { ModelReader } from '../codec/read/model-reader.js';
import { modelReaderOf } from '../codec/read/readers.js';
import { Program, quote } from '../codegen/program.js';
import { guardOf } from '../codegen/snippets.js';
import type { Change } from '../copy/draft.js';
import { isModel } from '../schema/facts.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';

/** Applies a patch, or returns `undefined` before it has touched anything or run any user code. */
export type QuickPatch = (target: object, changes: unknown) => Change[] | undefined;

/** Nested models are written out in place, so their number is bounded. */
const MOST_FIELDS = 300;
const DEEPEST = 4;

const DECLINE: QuickPatch = () => undefined;

const quickPatches = new ViewCache((model: Class, view): QuickPatch => {
  const program = isModel(model) ? Program.start() : undefined;
  return (program && new Generator(program, view).generate(model)) ?? DECLINE;
});

/**
 * The generated function for the most common patch: plain values that need no conversion, for
 * fields with no constraint, in models that exist. All other patches are left to the `Patcher`.
 */
export function quickPatchOf(model: Class, view: View): QuickPatch {
  return quickPatches.get(model, view);
}

class Generator {
  private readonly variables: string[] = [];
  private readonly writes: string[] = [];

  constructor(
    private readonly program: Program,
    private readonly view: View,
  ) {}

  generate(model: Class): QuickPatch | undefined {
    const plan = this.modelCode(modelReaderOf(model, this.view), 'target', 'input', []);
    return this.program.compile<QuickPatch>(`function patch(target, input) {
      const changes = [];
      ${this.variables.map((name) => `let ${name};`).join(' ')}
      ${plan}
      try { ${this.writes.join('\n')} } catch (error) {
        ${this.program.constant(takeBack)}(target, changes);
        throw error;
      }
      return changes;
    }`);
  }

  private modelCode(plan: ModelReader, target: string, input: string, path: string[]): string {
    const isTooBig = path.length > DEEPEST || this.writes.length > MOST_FIELDS;
    if (!plan.byKey || isTooBig) return 'return;';
    const value = `v${path.length}`;
    const cases = [...plan.byKey].map(
      ([key, reader]) =>
        `case ${quote(key)}: { ${this.fieldCode(plan, reader, target, value, path)} break; }`,
    );
    return `
      if (typeof ${input} !== 'object' || ${input} === null || ${input}.constructor !== Object) return;
      for (const key in ${input}) {
        const ${value} = ${input}[key];
        if (${value} === undefined || !Object.prototype.hasOwnProperty.call(${input}, key)) continue;
        switch (key) {
          ${cases.join('\n')}
          default: ${plan.mindsUnknownKeys ? 'return;' : ''}
        }
      }`;
  }

  private fieldCode(
    plan: ModelReader,
    { field, isDirect }: FieldReader,
    target: string,
    value: string,
    parents: string[],
  ): string {
    const { type, property } = field;
    const isPlain = isDirect && !field.hasSetter && !(property in Object.prototype);
    if (!isPlain || (field.constrained && plan.checks.length > 0)) return 'return;';
    const path = [...parents, quote(property)];
    const place = `${target}[${quote(property)}]`;

    if (type.kind === 'model') {
      const nested = this.variable();
      return `
        ${nested} = ${place};
        if (${nested}?.constructor !== ${this.program.constant(type.model)}) return;
        ${this.modelCode(modelReaderOf(type.model, this.view), nested, value, path)}`;
    }
    const guard = guardOf(type, value);
    if (!guard) return 'return;';
    const next = this.variable();
    this.writes.push(`if (${next} !== undefined) ${place} = ${next};`);
    return `
      if (!(${guard})) return;
      const from = ${place};
      if (from !== ${value}) changes.push({ path: [${path.join()}], from, to: ${next} = ${value} });`;
  }

  private variable(): string {
    return `n${this.variables.push(`n${this.variables.length}`) - 1}`;
  }
}

/** Restores the values that were written before a frozen object refused one. */
function takeBack(target: Bag, changes: Change[]): void {
  for (const { path, from, to } of changes) {
    const holder = path.slice(0, -1).reduce((object, key) => object[key] as Bag, target);
    if (holder[path.at(-1)!] === to) holder[path.at(-1)!] = from;
  }
}
