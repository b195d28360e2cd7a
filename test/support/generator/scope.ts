import { TAG_KEY, type Field, type Model, type Type } from './description.js';
import type { Dice } from './dice.js';
import { NAMINGS } from './rules.js';
import { enumOf, INT, SCALARS, STRING } from './scalars.js';
import { COMPOSITES, SHAPES } from './shapes.js';
import { setPath, TRAITS, TRAITS_OF_IDS } from './traits.js';

/** What a model's place asks of it. */
interface Needs {
  /** A required field of a name that no other model has. */
  hasAnchor?: boolean;
  hasId?: boolean;
  hasKey?: boolean;
  tag?: string;
  /** It is flattened, so its names start with this. */
  prefix?: string;
}

const MODEL_FEATURES = [
  'naming',
  'unknown',
  'create',
  'key',
  'readOnly id',
  'declared tag',
  'pick',
  'omit',
  'two paths into one list',
];

/** The name of everything that the generator can make. */
export const FEATURES = [
  ...SCALARS.map(({ text }) => text),
  ...Object.keys({ ...COMPOSITES, ...SHAPES, ...TRAITS }),
  ...MODEL_FEATURES,
];

/** Which features a law's models have. */
export interface Reach {
  /** A file has no JSON form, so a law must ask for them. */
  files?: boolean;
  without?: string[];
  /** No others. */
  only?: string[];
  /** Shapes and traits that are to be common. */
  favours?: string[];
}

const DEEPEST = 2;

/** Makes the descriptions of the models and types at one level of nesting. */
export class Scope {
  constructor(
    private readonly reach: Reach,
    /** Every model so far. */
    readonly models: Model[] = [],
    /** The models that this level is inside of. */
    readonly holders: Model[] = [],
    private readonly depth = 0,
    /** Where the features of types are listed. */
    private readonly features: string[] = [],
  ) {}

  readonly allows = (feature: string): boolean =>
    feature === 'File'
      ? !!this.reach.files
      : !this.reach.without?.includes(feature) && this.reach.only?.includes(feature) !== false;

  type(dice: Dice): Type {
    const composites = Object.keys(COMPOSITES).filter(this.allows);
    if (this.depth <= DEEPEST && composites.length > 0 && dice.chance(this.depth > 1 ? 0.3 : 0.5)) {
      const name = dice.chance(0.8) ? dice.pick(composites) : 'model';
      this.features.push(name);
      return COMPOSITES[name]!(dice.at('parts'), this.below());
    }
    const own = dice.at('scalar');
    const type = own.chance(0.7)
      ? own.pick(SCALARS.filter(({ text }) => this.allows(text)))
      : STRING;
    this.features.push(type.text);
    return type;
  }

  model(dice: Dice, needs: Needs = {}): Model {
    const { tag, prefix = '' } = needs;
    const model: Model = {
      name: `M${this.models.length}`,
      fields: [],
      options: {},
      tag,
      features: [],
    };
    this.models.push(model);
    const has = (feature: string, odds: number) =>
      this.allows(feature) && dice.at(feature).chance(odds) && model.features.push(feature) > 0;
    const add = (property: string, type: Type, more?: Partial<Field>) => {
      model.fields.push({ property, type, options: {}, features: [], ...more });
      return model.fields.at(-1)!;
    };

    if (has('naming', 0.3)) {
      const namings = [...Object.keys(NAMINGS), (property: string) => `the ${property}`];
      model.options.naming = dice.at('style').pick(namings) as never;
    }
    if (has('unknown', 0.1)) model.options.unknown = 'error';
    if (needs.hasKey || (!prefix && has('key', 0.2))) model.options.key = 'id';
    if (needs.hasId || model.options.key) {
      const id = add('id', tag ? INT : dice.at('id').pick([INT, STRING]), { isId: true });
      if (has('readOnly id', 0.5)) id.options.readOnly = true;
      this.addTraits(id, dice.at('id traits'), 'id', TRAITS_OF_IDS);
    }
    if (tag && has('declared tag', 0.3)) add(TAG_KEY, enumOf(tag), { name: TAG_KEY });
    if (has('two paths into one list', 0.05))
      for (const i of [0, 1]) setPath(add(`axis${i}`, INT), `pos${prefix}`, i);

    const fields = dice.at('fields');
    const odds = this.depth === 0 ? 0.6 : 0.35;
    fields.some(5, (d, i) => model.fields.push(this.field(d, model, prefix + 'abcde'[i])), odds);
    const how = (['pick', 'omit'] as const).find((feature) => has(feature, 0.06));
    if (how) {
      const dropped = this.field(dice.at('dropped'), model, `${prefix}z`);
      model.derived = { how, dropped: [dropped] };
      // A derived class has no setters.
      for (const field of model.fields) delete field.setter;
    } else if (has('create', 0.05)) model.options.create = Object;
    if (needs.hasAnchor || model.fields.length === 0) add(`is${model.name}`, INT);
    return model;
  }

  private field(dice: Dice, holder: Model, label: string): Field {
    const features: string[] = [];
    const scope = new Scope(
      this.reach,
      this.models,
      [...this.holders, holder],
      this.depth,
      features,
    );
    const favours = this.reach.favours?.filter((name) => name in SHAPES) ?? [];
    const shapes = favours.length > 0 && dice.chance(0.7) ? favours : Object.keys(SHAPES);
    const shape = dice.chance(favours.length > 0 ? 0.5 : 0.3) && dice.pick(shapes);
    const shaped =
      shape && this.allows(shape) && this.depth < DEEPEST
        ? SHAPES[shape]!(dice.at('shape'), scope.below(), label)
        : undefined;
    if (shaped) features.push(shape as string);
    const field: Field = {
      property: `field${label[0]!.toUpperCase()}${label.slice(1)}`,
      options: {},
      features,
      ...(shaped ?? { type: scope.type(dice.at('type')) }),
    };
    this.addTraits(field, dice.at('traits'), label, Object.keys(TRAITS));
    return field;
  }

  private addTraits(field: Field, dice: Dice, label: string, names: string[]): void {
    for (const name of names) {
      const { odds, fits, add } = TRAITS[name]!;
      const isDrawn = dice.chance(this.reach.favours?.includes(name) ? 0.5 : odds);
      if (!isDrawn || !this.allows(name) || fits?.(field) === false) continue;
      add(field, dice.at(name), label);
      field.features.push(name);
    }
  }

  /** For what is written as JSON in any case. */
  withoutFiles(): Scope {
    const reach = { ...this.reach, files: false };
    return new Scope(reach, this.models, this.holders, this.depth, this.features);
  }

  private below(): Scope {
    return new Scope(this.reach, this.models, this.holders, this.depth + 1, this.features);
  }
}
