import { instantiate } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { encode } from '../codec/encode.js';
import { untickedInput } from '../codec/read/unticked.js';
import { applyTransforms, transformsOf } from '../codec/transforms.js';
import { modelWriterOf, writerOf } from '../codec/write/writers.js';
import { viewedValue } from '../copy/foreign-setters.js';
import { Context } from '../errors/context.js';
import { JSON_SUFFIX } from '../form/route.js';
import { keyLeadsTo, survivesAsRepeat, jsonOf, OUTPUT_VIEW, textOf } from '../form/to-form.js';
import type { Options } from '../options.js';
import { modelOf } from '../schema/facts.js';
import { setterOwnersOf, type Field } from '../schema/field.js';
import { guardedAs } from '../schema/guards/guarded.js';
import { hidesProperty, layoutOf, posesAsField, type Layout } from '../schema/layout.js';
import { variantFor } from '../schema/members.js';
import { initialValue } from '../schema/schema.js';
import { TO_PLAIN } from '../schema/transformer-registry.js';
import { takesFiles, includes, isLeaf, pairsOf, UNKNOWN } from '../schema/type.js';
import type { DictionaryType, ListType, TaggedType, Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import {
  entriesOf,
  hasToJson,
  isBag,
  isDate,
  isList,
  isMap,
  isObject,
} from '../support/objects.js';
import { isPlain, isSet, toKey, type Bag, type Key } from '../support/objects.js';
import { isFile } from '../values/file.js';
import { isBlank } from '../values/string.js';
import { choicesOf, isCheckbox, isMoment } from './kinds.js';
import { localText } from './local-time.js';
import { misfitJson } from './misfit.js';
import { placeOfField, placeUnder, rootPlace, shownView, type Place } from './places.js';
import { isRearranged, losesClass, noWayBack } from './reshaped.js';
import { nameOf, plainText, Sheet, type Entry } from './sheet.js';
import { loadedValue } from './unloaded.js';

/** `undefined`: inputs cannot say the value, so it goes as JSON. */
type Entries = Entry[] | undefined;

/** The inputs of an object, or of a new instance if there is none. */
export function readInstance(
  model: Class,
  source: object | undefined,
  view: View,
  options: Options,
): Sheet {
  const root: Type = { kind: 'model', model };
  const sheet = new Sheet(false);
  const writer = new InputWriter(root, view, options);
  for (const entry of writer.write(rootPlace(root), source ?? instantiate(model))) sheet.add(entry);
  return sheet;
}

/**
 * Unlike `encode`, it goes by the form's class whatever the source's is, and shows a stored value
 * that does not fit as it is, for the user to correct.
 */
class InputWriter {
  private readonly output: View;
  /** The view in which the form will be read. */
  private readonly input: View;
  /** The objects and the defaulted classes on the way to the current place. */
  private readonly ancestors = new Set<unknown>();

  constructor(
    private readonly root: Type,
    private readonly view: View,
    private readonly options: Options,
  ) {
    this.input = view.adjust({ trusted: options.trusted ?? false });
    this.output = OUTPUT_VIEW.adjust({ tag: options.tag, groups: options.groups });
  }

  write(place: Place, value: unknown): Entry[] {
    if (place.isHidden || takesFiles(place.type) || isFile(value)) return [];
    if (this.ancestors.has(value)) return [];
    if (value === undefined || value === null) return this.ofNothing(place, value);
    if (isObject(value)) this.ancestors.add(value);
    const entries = this.ofValue(place, value);
    this.ancestors.delete(value);
    const field = place.declared?.field;
    const goesUnsaid =
      !place.parent ||
      (field &&
        (field.options.flatten ??
          field.options.rest ??
          untickedInput(field, this.input) !== undefined));
    if (entries && (entries.length > 0 || goesUnsaid)) return entries;
    const written = this.written(place.type, value);
    return [
      jsonEntryOf(place, written === undefined ? this.misfitJson(place, value) : jsonOf(written)),
    ];
  }

  private ofValue(place: Place, value: unknown): Entries {
    const { type } = place;
    if (type.inJson)
      return [
        entryOf(
          place,
          (this.written(type, value) as string | undefined) ?? this.misfitJson(place, value),
        ),
      ];
    switch (type.kind) {
      case 'model':
        return isObject(value) ? this.ofModel(place, type.model, value) : [];
      case 'tagged':
        return this.ofTagged(place, type, value);
      case 'list':
      case 'set':
        return isList(value) || isSet(value) ? this.ofList(place, type, [...value]) : undefined;
      case 'tuple':
        if (!isList(value)) return undefined;
        return type.members.flatMap((member, i) =>
          this.write(placeUnder(place, i, member), value[i]),
        );
      case 'record':
      case 'map':
        return this.ofDictionary(place, type, value);
      case 'scalar':
      case 'ref':
      case 'union':
      case 'custom':
      case 'unknown': {
        if (isCheckbox(place, this.view) && !value) return [];
        const text = this.textOf(type, value);
        return text === undefined ? undefined : [entryOf(place, text)];
      }
    }
  }

  private ofNothing(place: Place, value: null | undefined): Entry[] {
    const { type, declared } = place;
    const field = declared?.field;
    if (type.inJson) return [entryOf(place, value === null && !field ? 'null' : '')];
    // Untyped data would keep a blank as text.
    if (type.kind === 'unknown' && value === undefined) return [jsonEntryOf(place, '')];
    if (type.kind === 'unknown') return [jsonEntryOf(place, 'null')];
    const isValue = value === null && includes(type, null) && !field?.nullable && !field?.optional;
    if (isValue) return [jsonEntryOf(place, 'null')];
    if (type.kind === 'model' && field && !field.optional && !field.takesNull && value !== null) {
      if (this.ancestors.has(type.model)) return [];
      this.ancestors.add(type.model);
      const defaults = this.ofModel(place, type.model, instantiate(type.model));
      this.ancestors.delete(type.model);
      return defaults ?? [];
    }
    if (isCheckbox(place, this.view) || field?.options.flatten || field?.options.rest) return [];
    return isLeaf(type) || field?.nullable ? [entryOf(place, '')] : [];
  }

  private ofModel(place: Place, model: Class, source: object): Entries {
    const own = modelOf(source);
    const layout = layoutOf(guardedAs(model, own), this.view, 'input');
    const rest = layout.rest ? [{ field: layout.rest, places: [] }] : [];
    const entries: Entry[][] = [];
    for (const { field, places } of [...layout.slots, ...rest]) {
      const [keys = []] = places;
      const child = placeOfField(place, { field, model }, keys, this.view);
      if (child.isHidden || (own && hidesProperty(own, field.property, shownView(this.view))))
        continue;
      if (keys.length > 0 && !this.keyLeadsTo(child.keys)) return undefined;
      const viewed = viewedValue(setterOwnersOf(field, model), source, field.property);
      let value = viewed ? viewed.value : loadedValue(source, field, this.view);
      // An older row lacks a field that has a default now, and its blank input would be saved as off.
      if (value === undefined && !own && place.parent) value = initialValue(model, field.property);
      const shown = value === undefined ? value : this.transformed(value, field, source);
      const isReshaped = shown !== value && !isLeaf(field.type);
      const isOneWay = isReshaped && transformsOf(field, 'input', this.input).length === 0;
      if (isOneWay && !child.isReadOnly && !isRearranged(value, shown))
        throw noWayBack(model, field);
      const isMisfit =
        isReshaped && (losesClass(value, shown) || this.written(field.type, shown) === undefined);
      const isRest = field === layout.rest && isPlain(shown);
      const written = isMisfit
        ? this.write({ ...child, type: UNKNOWN }, this.encoded(source, model, field))
        : this.write(child, isRest ? this.restOf(shown, place, layout) : shown);
      // A flattened model or a rest has no name of its own to put JSON under.
      const isWholeJson = written[0]?.keys.length === place.keys.length;
      if (isWholeJson) return undefined;
      entries.push(written);
    }
    return entries.flat();
  }

  private transformed(value: unknown, field: Field, source: object): unknown {
    const { output } = this;
    const transforms = transformsOf(field, 'output', output);
    return applyTransforms(
      transforms,
      value,
      field,
      () => source,
      TO_PLAIN,
      output,
      this.context(),
    );
  }

  /** A field as `encode` writes it, which knows the rows in a `@Transform`'s result. */
  private encoded(source: object, model: Class, { property }: Field): unknown {
    const writer = modelWriterOf(model, this.output).forValue(source).writerFor(property);
    return writer?.write(source, this.context(), 0);
  }

  /** At the root, a key that no name can spell would make JSON of the whole form. It is left out, and a patch keeps it. */
  private restOf(rest: Bag, place: Place, layout: Layout): Map<string, unknown> {
    const isSpelled = (key: string): boolean =>
      !posesAsField(key, layout) && (!!place.parent || this.keyLeadsTo([key]));
    return new Map(Object.entries(rest).filter(([key]) => isSpelled(key)));
  }

  private ofTagged(place: Place, type: TaggedType, value: unknown): Entries {
    const [tag, model = type.fallback] = variantFor(type, value) ?? [];
    if (!model || !isObject(value)) return [];
    const entries = this.ofModel(place, model, value);
    if (tag === undefined || !entries) return entries;
    const tagEntry = entryOf(placeUnder(place, type.key, type), tag);
    return [tagEntry, ...entries.filter(({ name }) => name !== tagEntry.name)];
  }

  private ofList(place: Place, { item, separator, nests }: ListType, items: unknown[]): Entries {
    if (nests && items.some(isList)) return undefined;
    const entries = items.flatMap((value, i) => this.write(placeUnder(place, i, item), value));
    const repeats =
      isLeaf(item) &&
      !item.inJson &&
      entries.length > 0 &&
      entries.every(
        ({ name, value }) =>
          !name.endsWith(JSON_SUFFIX) && survivesAsRepeat(String(value), separator),
      );
    if (!repeats) return entries;
    const texts = entries.map(({ value }) => String(value));
    const isOneInput = separator !== undefined && !choicesOf(item) && item.kind !== 'ref';
    return [entryOf(place, isOneInput ? texts.join(separator) : texts)];
  }

  private ofDictionary(place: Place, type: DictionaryType, value: unknown): Entries {
    // An instance may have hidden fields, which only its own class knows of.
    if (pairsOf(type) || modelOf(value) || !(isBag(value) || isMap(value))) return undefined;
    const entries: Entry[][] = [];
    for (const [key, item] of entriesOf(value)) {
      if (item === undefined) continue;
      const name = encode(this.written(type.key, key));
      const child = placeUnder(place, String(name), type.item);
      if (isObject(name) || !this.keyLeadsTo(child.keys)) return undefined;
      entries.push(this.write(child, item));
    }
    return entries.flat();
  }

  private textOf(type: Type, value: unknown): string | undefined {
    const written = this.written(type, value);
    if (written === undefined) return textOfMisfit(value);
    if (isList(written) || isPlain(written)) return undefined;
    // A browser sends every line break as CRLF, and untyped text is not converted back.
    if (type.kind === 'unknown' && typeof written === 'string' && /[\r\n]/.test(written))
      return undefined;
    if (type.kind === 'ref') return String(toKey(encode(written)));
    if (type.kind === 'scalar' && isMoment(type)) {
      const date = type.converter.read(value, this.options.timeZone);
      if (isDate(date)) return localText(date, this.options.timeZone);
    }
    return typeof written === 'string' && isBlank(written)
      ? written
      : textOf(written, type, this.view);
  }

  /** A value as `encode` writes it, or `undefined` if it does not fit its type. */
  private written(type: Type, value: unknown): unknown {
    const context = this.context();
    const written = writerOf(type, this.output)(value, context, 0);
    return context.count === 0 ? written : undefined;
  }

  private misfitJson(place: Place, value: unknown): string {
    const { root, output, view, options } = this;
    return misfitJson(value, place, root, { output, names: view }, options);
  }

  private keyLeadsTo(keys: readonly Key[]): boolean {
    return keyLeadsTo(this.root, nameOf(keys), keys, this.view);
  }

  private context(): Context {
    return new Context({ timeZone: this.options.timeZone, limits: this.options.limits });
  }
}

function entryOf({ keys }: Place, value: string | string[]): Entry {
  return { keys, name: nameOf(keys), value, isBlank: isBlank(value) };
}

function jsonEntryOf({ keys }: Place, value: string): Entry {
  return { keys, name: nameOf(keys) + JSON_SUFFIX, value, isBlank: value === '' || value === '[]' };
}

/** Such as a driver's text for a number, its Decimal object, or a member that an enum has lost. */
function textOfMisfit(value: unknown): string {
  const plain = isObject(value) && hasToJson(value) ? value.toJSON() : value;
  return plainText(plain) ?? '';
}
