import { JSON_SUFFIX } from '../form/route.js';
import { isList, writeKey, type Key } from '../support/objects.js';

/** The text of a form's inputs, by name. A name that is repeated has a list. */
export type FormValues = Record<string, string | string[]>;

/** What a form holds at one place, and below it. */
export class Cell {
  /** The name of its input, if one was sent. */
  name: string | undefined = undefined;
  texts: string[] = [];
  /** What stands under its name with `[$json]`. */
  json: string | undefined = undefined;
  /** Something was entered here or below, though it may be a secret that is not kept. */
  isFilled = false;
  readonly children = new Map<string, Cell>();

  /** The keys of a list's rows: indexes in their order or, among generated keys, all as they were sent. */
  get rowKeys(): Key[] {
    const keys = [...this.children.keys()].map((key) => (/^\d{1,15}$/.test(key) ? +key : key));
    return keys.every((key) => typeof key === 'number') ? keys.sort((a, b) => a - b) : keys;
  }
}

/** One input's part in a form. */
export interface Entry {
  /** The declared names and the indexes that lead to it. */
  readonly keys: readonly Key[];
  readonly name: string;
  /** `undefined` for what must not be shown again, such as a password or a file. */
  readonly value: string | string[] | undefined;
  readonly isBlank: boolean;
}

/** All that a form shows, as a tree by declared names, however its inputs spell them. */
export class Sheet {
  readonly values: FormValues = {};
  /** The keys that each name leads to. */
  readonly keysByName = new Map<string, readonly Key[]>();
  private readonly root = new Cell();

  /** `isSubmitted`: the text is a submission's, as opposed to an instance's. */
  constructor(readonly isSubmitted: boolean) {}

  add({ keys, name, value, isBlank }: Entry): void {
    let cell = this.root;
    for (const key of keys.map(String)) {
      if (!cell.children.has(key)) cell.children.set(key, new Cell());
      cell = cell.children.get(key)!;
      if (!isBlank) cell.isFilled = true;
    }
    this.keysByName.set(name, keys);
    const isJson = name.endsWith(JSON_SUFFIX);
    if (!isJson) cell.name ??= name;
    if (value === undefined) return;
    if (isJson) cell.json = String(value);
    else for (const text of [value].flat()) cell.texts.push(text);

    const held = Object.hasOwn(this.values, name) ? this.values[name] : undefined;
    if (held === undefined) writeKey(this.values, name, value);
    else if (isList(held)) held.push(String(value));
    else writeKey(this.values, name, [held, value]);
  }

  at(keys: readonly Key[]): Cell | undefined {
    return keys.reduce<Cell | undefined>((cell, key) => cell?.children.get(String(key)), this.root);
  }

  /** The name that was sent for a place, or else the one that `toForm` would give it. */
  nameAt(keys: readonly Key[]): string {
    return this.at(keys)?.name ?? nameOf(keys);
  }
}

/** Keys as the name of an input: `items[0][sku]`. */
export function nameOf(keys: readonly Key[]): string {
  return keys.map((key, i) => (i === 0 ? key : `[${key}]`)).join('');
}

/** A primitive as text. `undefined` for anything else, such as a file. */
export function plainText(value: unknown): string | undefined {
  const isPrimitive = ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
  return isPrimitive ? String(value) : undefined;
}
