import type { Message } from './message.js';

// A method is compared bivariantly, so a user's function may name the type of its own source.
interface Callbacks {
  from(source: unknown): unknown;
}

/**
 * How text is read: in a form, a query, configuration, or under `coerce`. A field's option wins,
 * then the call's, then the model's.
 */
export interface TextOptions {
  /**
   * `'absent'` treats a blank `String` as other blanks: `null` if nullable, else absent. Blank list
   * items go, and so does a row or an optional section that is all blank. Default `'keep'`.
   */
  blank?: 'absent' | 'keep';
  /** `'last'` takes the last of a key's values. By default, two that differ are an issue. */
  repeated?: 'last' | 'error';
  /** `'lf'` turns CRLF into LF, so that lengths agree with a browser's. Default `'keep'`. */
  lineBreaks?: 'lf' | 'keep';
}

/** The options of `@field`. */
export interface FieldOptions extends TextOptions {
  /** The field may be absent. */
  optional?: boolean;
  /** The field may be `null`. Independent of `optional`. */
  nullable?: boolean;
  /** Another name per format, chosen by a call's `tag`. `'-'` leaves the field out of that format. */
  tags?: Readonly<Record<string, string>>;
  /** More names, for input only. */
  aliases?: readonly string[];
  /** The value lives at this nested path, in both directions. */
  path?: string;
  /** The keys of this nested model stand in the parent. */
  flatten?: boolean;
  /** This record collects the unknown keys, and writes them back. */
  rest?: boolean;
  /** Not written when `null`, `''`, `0`, `false` or an empty collection. */
  omitEmpty?: boolean;
  /** Input cannot set it: it counts as an unknown key, and is not required. */
  readOnly?: boolean;
  /** Never written out. */
  writeOnly?: boolean;
  /** The field takes part only when the call names one of these groups. */
  groups?: readonly string[];
  /** Patches and merges match this list's items by that property. */
  mergeBy?: string;
  /** Input names the related object, or each of a list, by its key alone, and can never edit it. */
  ref?: boolean;
  /** Where `mapTo` finds the value: a path in the source, or a function of it. */
  from?: string | Callbacks['from'];
  /** In `loadConfig`, this exact environment variable sets the field. */
  variable?: string;
  /** The list, or each list of a record or map, may arrive as one text, delimited by this. */
  separator?: string;
  /** Rewords the issues of its value and of its items, but not those of a nested model's fields. */
  message?: string | Message;
  /** Shown in JSON Schema. */
  description?: string;
}

/** How a property's name becomes its outside name. */
export type Naming =
  | 'snake_case'
  | 'kebab-case'
  | 'camelCase'
  | 'PascalCase'
  | 'SCREAMING_SNAKE_CASE'
  | ((property: string) => string);

/** The options of `@model`. Subclasses inherit all but `create`. */
export interface ModelOptions extends TextOptions {
  /** Names the fields that have no name of their own. */
  naming?: Naming;
  /** What an unknown key gets, unless the call says otherwise. */
  unknown?: 'ignore' | 'error';
  /** The property that says which object this is. Default: the primary key that its ORM declares. */
  key?: string;
  /** Replaces `new Class()`. */
  create?: () => object;
}
