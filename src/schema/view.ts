import type { TextOptions } from '../../decorators/options.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Options } from '../options.js';
import { BoundedCache } from '../support/bounded-cache.js';
import { isList } from '../support/objects.js';
import type { Selection } from './lineage.js';
import { assertTextOptions, overlay, textFlagsOf, USUAL_TEXT_RULES } from './text-rules.js';

/** What `ValidationPipe` can tell class-validator beyond a call's own options. */
export interface ValidatorSettings extends Selection {
  readonly skipUndefined?: boolean | undefined;
  readonly skipNull?: boolean | undefined;
  /**
   * `true`: input cannot set a property that has neither a `@field` nor a constraint that takes part.
   * `false`: a class with no `@field` keeps the keys that it does not declare.
   */
  readonly whitelist?: boolean | undefined;
  /** A constraint with no message of its own has an empty one. */
  readonly dismissDefaultMessages?: boolean | undefined;
}

/** Every choice that changes which fields take part, or how they are read and written. */
export interface Settings {
  /** `'text'` reads values from text; `'query'` also takes repeated keys; `'form'` also unticked boxes. */
  readonly source: 'json' | 'text' | 'query' | 'form';
  /** The input is a form's, even where a part of that is JSON and `source` says so. */
  readonly inForm: boolean;
  /** It takes all else that converts with no loss too, such as a number for a `String`. */
  readonly coerces: boolean;
  /** `null` is absent, in a new instance. */
  readonly ignoresNulls: boolean;
  /** The text options of the call, or of the nearest field that has them. */
  readonly text: TextOptions;
  /** The text options that hold where those say nothing: a job's own, or the nearest `@model`'s. */
  readonly textDefaults: TextOptions;
  /** The input is a page of `formState`'s, which sends back what it shows. So a `readOnly` field's name is no unknown key. */
  readonly isFormState: boolean;
  readonly tag: string | undefined;
  /** A field that `tag` leaves out still takes part if it has a name in this format. */
  readonly orTag: string | undefined;
  readonly groups: readonly string[];
  readonly unknown: 'ignore' | 'error' | undefined;
  readonly ignoreCase: boolean;
  readonly trusted: boolean;
  readonly validate: boolean;
  readonly native: boolean;
  /** Keys are properties, as in a form library's values or in GraphQL. All other rules stand. */
  readonly propertyNames: boolean;
  /** Every field that holds a value takes part, whoever may see or set it. */
  readonly allFields: boolean;
  /** The value is stored as it is, as in a JSON column, so a variant holds its tag even if it has no field for it. */
  readonly keepsTags: boolean;
  /**
   * The output is for storing, so groups and `@Exclude` hide nothing, and plain data keeps its other keys.
   * A `'row'` is in its stored form already: its columns are copied.
   */
  readonly forStorage: false | 'instance' | 'row';
  /** An instance's values were read in this very format, so what another one leaves out could be sent. */
  readonly wasReadAlike: boolean;
  /** The values are a DTO's that no class described, so they are the client's own, and `@Exclude` locks against them. */
  readonly isRaw: boolean;
  /** A stored value that does not fit its scalar type is written as it is, for a form to show. */
  readonly keepsMisfits: boolean;
  /** A `ref` field is written as its key. */
  readonly refsAsKeys: boolean;
  /** The input is a merge patch, where `null` can mean "absent". */
  readonly patching: false | 'applying nulls' | 'ignoring nulls';
  /** `omitEmpty` is off, for output that must read back the same. */
  readonly keepEmpty: boolean;
  /**
   * class-transformer's rule for what has no `@field`: write it all, or only what has an `@Expose`.
   * `'excludeAll'` empties plain objects too.
   */
  readonly strategy: 'exposeAll' | 'excludeExtraneous' | 'excludeAll' | undefined;
  /** What `since` and `until` are held against. Without one they have no effect. */
  readonly version: number | undefined;
  /** An absent key keeps its default, and its `@Transform` does not run. */
  readonly exposeDefaultValues: boolean;
  /** A property with no `@field` is converted as if its compiled type were its `@Type`. */
  readonly implicitConversion: boolean;
  readonly validator: ValidatorSettings | undefined;
}

/** The options of a call that select a view. */
export type ViewOptions = Omit<Options, 'validate'> & {
  validate?: boolean | 'all';
  native?: boolean;
};

const MOST_VIEWS = 512;
const MOST_RECENT = 16;

/** The view that some options selected. */
interface Adjustment extends Pick<Settings, 'tag'> {
  readonly flags: number;
  readonly groups: readonly string[] | undefined;
  readonly view: View;
}

/**
 * One combination of {@link Settings}. Layouts, readers and writers are built once per view, so
 * no option is looked at while values are mapped.
 */
export class View {
  /** One slot for each {@link ViewCache}. */
  readonly caches: (WeakMap<object, unknown> | undefined)[] = [];
  /** The {@link generation} in which those were filled. */
  generation = 0;
  /** The latest results of {@link adjust}. Comparing a few is quicker than making a key. */
  private readonly recent: Adjustment[] = [];
  private readonly adjusted = new BoundedCache(MOST_VIEWS, () => new Map<number, View>());

  /** The text options in force. Strict input has no text to apply them to. */
  readonly textRules: Required<TextOptions>;

  constructor(readonly settings: Settings) {
    const { source, text, textDefaults } = settings;
    this.textRules =
      source === 'json' ? USUAL_TEXT_RULES : overlay(USUAL_TEXT_RULES, overlay(textDefaults, text));
  }

  /** The view that differs from this one in `changes`. For planning; too slow for each call. */
  with(changes: Partial<Settings>): View {
    return intern({ ...this.settings, ...changes });
  }

  /** This view as a call's options adjust it. */
  adjust(options: ViewOptions | undefined): View {
    if (options === undefined) return this;
    const { tag, groups, blank, repeated, lineBreaks } = options;
    let flags = flagsOf(options);
    if ((blank ?? repeated ?? lineBreaks) !== undefined) flags |= textFlagsOf(options) << 12;
    const { recent } = this;
    for (let i = 0; i < recent.length; i++) {
      const known = recent[i]!;
      if (known.flags === flags && known.tag === tag && areSame(known.groups, groups))
        return known.view;
    }
    return this.adjustAnew(options, flags);
  }

  private adjustAnew(options: ViewOptions, flags: number): View {
    const { tag, groups } = options;
    const variants = this.adjusted.get(JSON.stringify({ tag, groups }));
    let view = variants.get(flags);
    if (!view) variants.set(flags, (view = this.with(this.settingsFor(options))));
    // The caller may go on to change its list.
    if (this.recent.unshift({ flags, tag, groups: groups && [...groups], view }) > MOST_RECENT)
      this.recent.pop();
    return view;
  }

  private settingsFor(options: ViewOptions): Partial<Settings> {
    const base = this.settings;
    if (!isList(options.groups ?? []))
      throw new SchemaError('The option groups is a list of names');
    if (!['ignore', 'error', undefined].includes(options.unknown ?? undefined)) {
      throw new SchemaError(`The option unknown is 'ignore' or 'error'`);
    }
    assertTextOptions(options, 'The option');
    return {
      coerces: base.coerces || (Boolean(options.coerce) && base.source === 'json'),
      text: overlay(base.text, options),
      source: options.coerce && base.source === 'json' ? 'text' : base.source,
      tag: options.tag ?? base.tag,
      groups: options.groups ? [...options.groups] : base.groups,
      unknown: options.unknown ?? base.unknown,
      ignoreCase: options.ignoreCase ?? base.ignoreCase,
      trusted: options.trusted ?? base.trusted,
      validate: validates(options.validate) ?? base.validate,
      native: options.native ?? base.native,
    };
  }
}

function areSame(known: Adjustment['groups'], groups: Adjustment['groups']): boolean {
  if (!known || !isList(groups)) return known === groups;
  if (known.length !== groups.length) return false;
  for (let i = 0; i < known.length; i++) if (known[i] !== groups[i]) return false;
  return true;
}

/** Only `false` switches constraints off. */
function validates(option: unknown): boolean | undefined {
  return option === undefined || option === null ? undefined : option !== false;
}

/** Two bits a switch: not given, off or on. */
function bits(value: unknown): number {
  return value === undefined || value === null ? 0 : value ? 2 : 1;
}

/** It makes no call for an option that is not given, as the engine would not inline so many. */
function flagsOf({ coerce, ignoreCase, trusted, validate, native, unknown }: ViewOptions): number {
  let flags = 0;
  if (unknown !== undefined)
    flags = unknown === 'error' ? 2 : unknown === 'ignore' ? 1 : bits(unknown) && 3;
  if (coerce !== undefined) flags |= bits(coerce) << 2;
  if (ignoreCase !== undefined) flags |= bits(ignoreCase) << 4;
  if (trusted !== undefined) flags |= bits(trusted) << 6;
  if (validate !== undefined) flags |= bits(validates(validate)) << 8;
  if (native !== undefined) flags |= bits(native) << 10;
  return flags;
}

const views = new Map<string, View>();

function intern(settings: Settings): View {
  const key = JSON.stringify(settings);
  let view = views.get(key);
  if (!view) {
    if (views.size >= MOST_VIEWS) views.clear();
    views.set(key, (view = new View(settings)));
  }
  return view;
}

/** The view of a call with no options. */
export const DEFAULT_VIEW = intern({
  source: 'json',
  inForm: false,
  coerces: false,
  ignoresNulls: false,
  text: {},
  textDefaults: {},
  isFormState: false,
  tag: undefined,
  orTag: undefined,
  groups: [],
  unknown: undefined,
  ignoreCase: false,
  trusted: false,
  validate: true,
  native: false,
  propertyNames: false,
  allFields: false,
  keepsTags: false,
  forStorage: false,
  wasReadAlike: false,
  isRaw: false,
  keepsMisfits: false,
  refsAsKeys: false,
  patching: false,
  keepEmpty: false,
  strategy: undefined,
  version: undefined,
  exposeDefaultValues: false,
  implicitConversion: false,
  validator: undefined,
});

/** Counts the calls of {@link clearViews}. */
let generation = 0;
const viewCaches: { forget(): void }[] = [];

/** Something that is built once per view and class, or per view and type. */
export class ViewCache<K extends object, V> {
  private readonly slot = viewCaches.push(this) - 1;
  // A loop over rows asks for the same thing each time, and then skips the look-up.
  private lastKey: K | undefined = undefined;
  private lastView: View | undefined = undefined;
  private lastValue: V | undefined = undefined;

  constructor(private readonly build: (key: K, view: View) => V) {}

  get(key: K, view: View): V {
    return key === this.lastKey && view === this.lastView ? this.lastValue! : this.find(key, view);
  }

  forget(): void {
    this.lastView = undefined;
  }

  private find(key: K, view: View): V {
    if (view.generation !== generation) {
      view.caches.length = 0;
      view.generation = generation;
    }
    let value = view.caches[this.slot]?.get(key) as V | undefined;
    if (value === undefined) {
      value = this.build(key, view);
      (view.caches[this.slot] ??= new WeakMap()).set(key, value);
    }
    this.lastKey = key;
    this.lastView = view;
    return (this.lastValue = value);
  }
}

/** Drops all that was built, so that it is built anew under a changed configuration or declaration. */
export function clearViews(): void {
  generation++;
  for (const cache of viewCaches) cache.forget();
}

/** Whether a repeated key arrives as a list of its values. */
export function takesRepeats({ settings: { source } }: View): boolean {
  return source === 'query' || source === 'form';
}

/** Whether the view stands in for a framework's own mapper, and so takes every class that works there. */
export function isLenient(view: View): boolean {
  return view.settings.strategy !== undefined;
}

/** Whether something that names these groups takes part in a view. */
export function inGroups(groups: readonly string[] | undefined, view: View): boolean {
  return !groups?.length || groups.some((group) => view.settings.groups.includes(group));
}
