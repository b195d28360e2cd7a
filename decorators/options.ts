/** The options of `@field`. */
export interface FieldOptions {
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
  /** The list may arrive as one text, delimited by this. */
  separator?: string;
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

/** The options of `@model`. Subclasses inherit `naming` and `unknown`. */
export interface ModelOptions {
  /** Names the fields that have no name of their own. */
  naming?: Naming;
  /** What an unknown key gets, unless the call says otherwise. */
  unknown?: 'ignore' | 'error';
  /** Replaces `new Class()`. */
  create?: () => object;
}
