import { classOf } from './declare.js';
import type { Field, Model, Sampling, View, Writing } from './description.js';
import type { Dice } from './dice.js';
import { writeModel } from './outside.js';
import { sampleModel } from './sample.js';
import { Scope, type Reach } from './scope.js';
import { show, sourceText } from './source-text.js';
import { stateOf } from './state.js';

/** One random model, and the values and calls that a law needs of it. */
export class Scenario {
  readonly model: Model;
  /** It and all the models inside it. */
  readonly models: Model[];
  readonly fields: Field[];
  private job = '';

  constructor(
    readonly dice: Dice,
    private readonly reach: Reach = {},
  ) {
    const scope = new Scope(reach);
    this.model = scope.model(dice.at('model'));
    this.models = scope.models;
    this.fields = this.models.flatMap(({ fields }) => fields);
    dice.note(() => this.models.map(sourceText).join('\n'));
    dice.note(() => this.job);
  }

  get Class(): any {
    return classOf(this.model);
  }

  /** Another class with the same names and types at every depth, but with none of the rules: a careless DTO. */
  openTwin(): any {
    const scope = new Scope(this.reach);
    const twin = scope.model(this.dice.at('model'));
    for (const [i, model] of scope.models.entries()) {
      model.name += 'Open';
      delete model.options.key;
      for (const [j, field] of model.fields.entries()) {
        // Its own would no longer be marked as a secret, and so differ.
        const { initial } = this.models[i]!.fields[j]!;
        if (!/\bM\d/.test(field.type.text)) field.initial = initial;
        for (const rule of ['readOnly', 'writeOnly', 'groups', 'ref', 'mergeBy'] as const)
          delete field.options[rule];
        if (field.storage !== 'computed getter') delete field.storage;
        delete field.exclude;
        delete field.setter;
      }
    }
    return classOf(twin);
  }

  /** An instance. The same label gives an equal one, which shares nothing with it. */
  instance(label: string, sampling?: Partial<Sampling>): any {
    const recursion = { left: 3, isEager: false };
    const all = { recursion, secrets: '', id: 1, ...sampling };
    return this.noted(label, sampleModel(this.model, this.dice.at(label), all));
  }

  /** The outside form of an instance. */
  outside(instance: object, writing: Writing): any {
    return this.noted(writing.side, writeModel(this.model, instance, writing));
  }

  view(fixed?: View): View {
    const dice = this.dice.at('view');
    return this.noted('view', {
      ...(dice.chance(0.3) && { tag: dice.at('tag').pick(['db', 'form']) }),
      ...(dice.chance(0.3) && { groups: ['admin'] }),
      ...(dice.chance(0.3) && { trusted: true }),
      ...fixed,
    });
  }

  pick<const T>(label: string, choices: readonly T[]): T {
    return this.noted(label, this.dice.at(label).pick(choices));
  }

  /** Has a failure name this job, until the next one starts. */
  doing(job: string): void {
    this.job = `job: ${job}`;
  }

  /** Has a failure show this value, as it is now. */
  noted<T>(label: string, value: T): T {
    const state = stateOf(value);
    this.dice.note(() => `${label}: ${show(state)}`);
    return value;
  }
}
