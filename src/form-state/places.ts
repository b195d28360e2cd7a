import type { Class } from '../../decorators/type-spec.js';
import { nameOfPart } from '../codec/read/ref.js';
import { freeStep } from '../form/route.js';
import { isWithheld, type Field } from '../schema/field.js';
import { keyPartsOf } from '../schema/key.js';
import { isShown, layoutOf, posesAsField, type Layout } from '../schema/layout.js';
import { itemAt } from '../schema/position.js';
import { schemaOf } from '../schema/schema.js';
import { scalar, type TaggedType, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { enumConverter } from '../values/enum.js';

/** A field, with the class that declares it. */
export interface Declared {
  readonly field: Field;
  readonly model: Class;
}

/** One place in a form, and what is declared for it. */
export interface Place {
  /** The form's own names and indexes, from the root. */
  readonly keys: readonly Key[];
  readonly type: Type;
  readonly parent: Place | undefined;
  /** Absent for the root, an item and a tag. */
  readonly declared: Declared | undefined;
  /** Its value must never be shown. */
  readonly isHidden: boolean;
  readonly isReadOnly: boolean;
  /** It belongs to a variant that the form has not chosen. */
  readonly isDormant: boolean;
}

/** A field that a model's keys lead to. */
interface Member extends Declared {
  /** The keys that lead to it, its own first. None for `flatten` and `rest`. */
  readonly spellings: readonly (readonly Key[])[];
  /** The flattened fields on the way to it. */
  readonly holders: readonly Member[];
}

const members = new ViewCache((layout: Layout) => membersOf(layout, []));
const shownViews = new ViewCache((view: View) => view.with({ trusted: false }));

function membersOf({ schema: { model }, slots, rest }: Layout, holders: Member[]): Member[] {
  const own = slots.flatMap(({ field, places, flattened }) => {
    const member = { field, model, spellings: places, holders };
    return [member, ...(flattened ? membersOf(flattened, [...holders, member]) : [])];
  });
  return rest ? [...own, { field: rest, model, spellings: [], holders }] : own;
}

/** The view that says what a page may show. Not even `trusted` lets it show a `writeOnly` field. */
export function shownView(view: View): View {
  return shownViews.get(view, view);
}

export function rootPlace(type: Type): Place {
  const flags = { isHidden: false, isReadOnly: false, isDormant: false };
  return { keys: [], type, parent: undefined, declared: undefined, ...flags };
}

/** The place of a list's item, a record's value or a tag. */
export function placeUnder(parent: Place, key: Key, type: Type): Place {
  return { ...parent, keys: [...parent.keys, key], type, parent, declared: undefined };
}

/** The place of a field, which stands under `keys` of its model. */
export function placeOfField(
  parent: Place,
  declared: Declared,
  keys: readonly Key[],
  view: View,
): Place {
  const { field, model } = declared;
  return {
    keys: [...parent.keys, ...keys],
    type: field.type,
    parent,
    declared,
    isHidden: parent.isHidden || !isShown(field, model, shownView(view)),
    isReadOnly: parent.isReadOnly || field.options.readOnly === true,
    isDormant: parent.isDormant,
  };
}

/** How a search reads its keys. */
export interface SearchOptions {
  /** Properties, other formats' names and other letter cases count too. */
  readonly anySpelling: boolean;
  /** The text that the form holds under these keys, to tell which variant it has chosen. */
  readonly textAt?: (keys: readonly Key[]) => string | undefined;
}

/** The places that keys lead to. Variants can share a name, and then the chosen one's comes first. */
export function findPlaces(
  root: Type,
  keys: readonly Key[],
  view: View,
  options: SearchOptions,
): Place[] {
  return new Search(keys, view, options).from(rootPlace(root), 0);
}

class Search {
  /** Variants that hold each other can be reached in exponentially many ways; each is tried once. */
  private readonly tried = new Map<Class, Set<string>>();

  constructor(
    private readonly keys: readonly Key[],
    private readonly view: View,
    private readonly options: SearchOptions,
  ) {}

  from(place: Place, at: number): Place[] {
    if (at === this.keys.length) return [place];
    const { type } = place;
    const text = String(this.keys[at]);
    switch (type.kind) {
      case 'scalar':
        return [];
      case 'model':
        return this.inModel(place, type.model, at);
      case 'tagged':
        return this.inVariants(place, type, at);
      case 'union':
        return type.members.flatMap((member) => this.from({ ...place, type: member }, at));
      case 'ref': {
        const part = keyPartsOf(type).find((each) => nameOfPart(each, this.view) === text);
        return part ? this.from(placeUnder(place, text, part.type), at + 1) : [];
      }
      case 'list':
      case 'set':
      case 'tuple':
      case 'record':
      case 'map':
      case 'custom':
      case 'unknown': {
        const [{ key }, item] = freeStep(type, text, this.view);
        return item ? this.from(placeUnder(place, key, item), at + 1) : [];
      }
    }
  }

  private inVariants(place: Place, type: TaggedType, at: number): Place[] {
    const text = String(this.keys[at]);
    const { anySpelling, textAt } = this.options;
    const tags = scalar(enumConverter([...type.variants.keys()]));
    const atTag = (): Place[] => this.from(placeUnder(place, type.key, tags), at + 1);
    if (text === type.key) return atTag();
    const tag = textAt?.([...place.keys, type.key]);
    const chosen = type.variants.get(tag ?? '') ?? type.fallback;
    const models = new Set([chosen, ...type.variants.values(), type.fallback]);
    const found = [...models].flatMap((model) =>
      model
        ? this.inModel(model === chosen ? place : { ...place, isDormant: true }, model, at)
        : [],
    );
    const isTag = anySpelling && text.toLowerCase() === type.key.toLowerCase();
    if (found.length === 0) return isTag ? atTag() : found;
    // Text that was sent for one variant's secret must not come back in another's input of that name.
    const hides = (model: Class | undefined): boolean => {
      const field = model && schemaOf(model).byAnyName.get(text);
      return !!field && isWithheld(field);
    };
    return [...models].some(hides) ? [...found, { ...found[0]!, isHidden: true }] : found;
  }

  private inModel(place: Place, model: Class, at: number): Place[] {
    const tried = this.tried.get(model) ?? new Set();
    const attempt = `${at} ${place.isHidden}`;
    if (tried.has(attempt)) return [];
    this.tried.set(model, tried.add(attempt));

    const layout = layoutOf(model, this.view, 'input');
    const all = members.get(layout, this.view);
    for (const [member, length] of this.matches(all, at)) {
      const found = this.from(this.enter(place, member), at + length);
      if (found.length > 0) return found;
    }
    const text = String(this.keys[at]);
    // What was sent under a field that takes no part may be a secret, though `rest` gets it.
    const stem = this.options.anySpelling ? text : text.split(/[.[]/, 1)[0]!;
    if (!layout.rest || posesAsField(text, layout) || layout.locked.has(stem.toLowerCase()))
      return [];
    const rest = this.enter(place, all.at(-1)!);
    return this.from(placeUnder(rest, text, itemAt(rest.type, text)!), at + 1);
  }

  /** The members that the keys from `at` on may mean, the likeliest first, and how many keys each takes. */
  private *matches(all: readonly Member[], at: number): Generator<[Member, number]> {
    const { keys } = this;
    function* spelled(fold: (key: Key | undefined) => string): Generator<[Member, number]> {
      for (const member of all) {
        for (const spelling of member.spellings) {
          const fits = spelling.every((key, i) => fold(key) === fold(keys[at + i]));
          if (fits && at + spelling.length <= keys.length) yield [member, spelling.length];
        }
      }
    }
    yield* spelled(String);
    if (!this.options.anySpelling) return;
    const text = String(keys[at]);
    for (const member of all) if (member.field.property === text) yield [member, 1];
    for (const member of all) {
      const { name, options } = member.field;
      if ([name, ...Object.values(options.tags ?? {})].includes(text)) yield [member, 1];
    }
    yield* spelled((key) => String(key).toLowerCase());
  }

  private enter(place: Place, member: Member): Place {
    return [...member.holders, member].reduce(
      (parent, next) => placeOfField(parent, next, next.spellings[0] ?? [], this.view),
      place,
    );
  }
}
