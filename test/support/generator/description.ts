import type { FieldOptions, ModelOptions } from 'fieldtag';
import type { Dice } from './dice.js';

/** The options of a call that decide which fields take part, and under which names. */
export interface View {
  tag?: string;
  groups?: string[];
  trusted?: boolean;
}

/** Which outside form of a value is wanted. */
export interface Writing extends View {
  /** What a client sends, what `encode` gives, or input that also has all that it may not set. */
  side: 'input' | 'output' | 'forged';
  /** With dice, input uses aliases, separators and the other spellings that mean the same. */
  dice?: Dice;
}

/** The circumstances in which a value is made. */
export interface Sampling {
  /** How many more objects may stand inside one of their own class. */
  recursion: { left: number; isEager: boolean };
  /** Another label gives other values in the hidden fields, and the same in all others. */
  secrets: string;
  /** The value is inside a hidden field, so its text is marked. */
  isSecret?: boolean;
  /** The value of the object's key, where its holder decides that. */
  id?: number;
  /** The value is inside one that a patch replaces whole. */
  isReplaced?: boolean;
  /** The value is inside an item of a list. */
  isItem?: boolean;
  /** Whether a field is to keep its default, or stay absent. */
  leaves?: (field: Field, sampling: Sampling) => boolean;
}

/** A type, with all that the laws need to know of it. None of it asks the library. */
export interface Type {
  /** As it would be written in `@field`. */
  text: string;
  spec(): any;
  sample(dice: Dice, sampling: Sampling): any;
  holds(value: any): boolean;
  /** The outside form. */
  write(value: any, writing: Writing): any;
  /** Neither a container nor a model. */
  isLeaf?: boolean;
  /** A patch merges into it. */
  isMerged?: boolean;
  item?: Type;
  model?: Model;
}

export type Storage = 'accessor' | '#private' | 'copying getter' | 'computed getter';

export interface Field {
  property: string;
  name?: string;
  type: Type;
  options: FieldOptions;
  /** The keys of `options.path`. */
  path?: (string | number)[];
  initial?: () => unknown;
  storage?: Storage;
  /** What its setter does to text. */
  setter?: 'trims' | 'hashes';
  /** Text is reversed on the way in and out. Any other value passes through. */
  hasTransform?: boolean;
  exclude?: { toPlainOnly?: true; toClassOnly?: true };
  isConstrained?: boolean;
  /** Declared by the parent class: only there, or as a plain field that the class declares anew. */
  parent?: 'inherited' | 'redeclared';
  /** It says which object this is, as the model's `key` or a list's `mergeBy`. */
  isId?: boolean;
  /** The names of the generator's features that it has. */
  features: string[];
}

export interface Model {
  name: string;
  fields: Field[];
  options: ModelOptions;
  /** The class is derived from one that has these fields too. */
  derived?: { how: 'pick' | 'omit'; dropped: Field[] };
  /** Its tag, as a variant. */
  tag?: string;
  features: string[];
}

/** What hidden text contains. It reads the same backwards, as a transform may reverse it. */
export const SECRET = 'x0SECES0x';

export const TAG_KEY = 'kind';
