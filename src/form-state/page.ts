import { SchemaError } from '../../decorators/schema-error.js';
import type { Issue } from '../errors/issue.js';
import { JSON_SUFFIX, routeOf } from '../form/route.js';
import { keysOf, type Path } from '../path/path.js';
import { isLeaf, isListType, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { writeKey, type Key } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';
import { isBlank } from '../values/string.js';
import { isDropped, isUnused } from './blanks.js';
import { controlAt, type Form, type FormControl } from './control.js';
import { findPlaces, placeUnder, type Place } from './places.js';
import { nameOf } from './sheet.js';

/** A message, and the input that it belongs beside. */
export interface Fault {
  /** Absent if no field is at that place. */
  readonly keys: readonly Key[] | undefined;
  readonly name: string;
  readonly message: string;
}

interface Row {
  readonly key: Key;
  readonly isUnused: boolean;
  readonly isDropped: boolean;
}

/** Answers a page's questions about a form, by paths in any spelling. */
export class Page {
  /** `names` is the view in which `readOnly` fields have names too. */
  constructor(
    private readonly root: Type,
    private readonly names: View,
    readonly form: Form,
    private readonly strays?: ReadonlyMap<string, string>,
  ) {}

  control(path: Path, faults: readonly Fault[]): FormControl {
    const isJson = typeof path === 'string' && path.endsWith(JSON_SUFFIX);
    const place = this.placeOf(path, 'control');
    const control = controlAt(place, this.form, isJson);
    // One input may hold a whole list, or JSON, and then shows the messages of its parts too.
    const showsPartsErrors = control.type !== 'hidden' || isLeaf(place.type);
    const isOwn = ({ keys }: Fault): boolean =>
      keys !== undefined &&
      (showsPartsErrors || keys.length === place.keys.length) &&
      place.keys.every((key, i) => String(key) === String(keys[i]));
    return { ...control, errors: [...new Set(faults.filter(isOwn).map(({ message }) => message))] };
  }

  rows(path: Path, spare: number): string[] {
    const place = this.placeOf(path, 'rows');
    if (!isListType(place.type) && !['tuple', 'record', 'map'].includes(place.type.kind)) {
      throw new SchemaError(`rows: ${this.describe(path)} is not a list`);
    }
    const rows = this.rowsAt(place);
    const isList = isListType(place.type);
    let next = rows.reduce(
      (last, { key }) => (typeof key === 'number' ? Math.max(last, key + 1) : last),
      0,
    );
    let blanks = rows.length - 1 - rows.findLastIndex((row) => !row.isUnused);
    while (isList && blanks++ < spare) rows.push({ key: next++, isUnused: true, isDropped: true });
    const list = formatPath(place.keys);
    return rows.map(({ key }) =>
      isList && /^[\w-]+$/.test(String(key)) ? `${list}[${key}]` : formatPath([...place.keys, key]),
    );
  }

  /** An issue of the form's own input, whose path has the indexes that were sent. */
  faultOf({ code, path, message }: Issue): Fault {
    const stray = this.strays?.get(formatPath(path));
    const place = code === 'unknown_key' && stray ? undefined : this.find(path);
    if (place) return this.faultAt(place, message);
    return { keys: undefined, name: stray ?? nameOf(path), message };
  }

  /** An issue of the bound instance, whose lists have lost their blank rows and their gaps. */
  faultOfData(issue: Issue): Fault {
    const path: Key[] = [];
    for (const key of issue.path) {
      const list = typeof key === 'number' ? this.find(path) : undefined;
      path.push((list && this.boundRowsAt(list)[key as number]) ?? key);
    }
    return this.faultOf({ ...issue, path });
  }

  faultAt({ keys }: Place, message: string): Fault {
    const { sheet } = this.form;
    // An item that was sent as a repeat of its list's name has no name of its own.
    for (let length = keys.length; length > 0; length--) {
      const cell = sheet.at(keys.slice(0, length));
      const isJson =
        cell?.json !== undefined && cell.name === undefined && cell.children.size === 0;
      if (isJson) return { keys, name: nameOf(keys.slice(0, length)) + JSON_SUFFIX, message };
      const isSent =
        cell?.name !== undefined && (length === keys.length || cell.children.size === 0);
      if (isSent) return { keys, name: cell.name!, message };
    }
    return { keys, name: nameOf(keys), message };
  }

  placeOf(path: Path, job: string): Place {
    const place = typeof path === 'string' ? this.findText(path) : this.find(keysOf(path));
    if (!place) throw new SchemaError(`${job}: ${this.describe(path)} is not a field of the form`);
    return place;
  }

  private findText(path: string): Place | undefined {
    const sent = this.form.sheet.keysByName.get(path);
    if (sent) return this.find(sent);
    const keys = parsed(path);
    const place = keys && this.find(keys);
    if (place) return place;
    return this.find(routeOf(this.root, path, this.names, Infinity).steps.map(({ key }) => key));
  }

  private find(keys: readonly Key[]): Place | undefined {
    const textAt = (tag: readonly Key[]): string | undefined =>
      this.form.sheet.at(tag)?.texts.at(-1);
    return findPlaces(this.root, keys, this.names, { anySpelling: true, textAt })[0];
  }

  private rowsAt(list: Place): Row[] {
    const { type } = list;
    const cell = this.form.sheet.at(list.keys);
    if (!cell) return [];
    const keys =
      type.kind === 'record' || type.kind === 'map' ? [...cell.children.keys()] : cell.rowKeys;
    if (keys.length === 0 && isListType(type) && isLeaf(type.item)) {
      return cell.texts.map((text, key) => ({
        key,
        isUnused: isBlank(text),
        isDropped: isBlank(text),
      }));
    }
    return keys.map((key) => {
      const row = placeUnder(list, key, isListType(type) ? type.item : UNKNOWN);
      return { key, isUnused: isUnused(row, this.form), isDropped: isDropped(row, this.form) };
    });
  }

  /** The keys of the rows that binding kept. */
  private boundRowsAt(list: Place): Key[] {
    if (!isListType(list.type)) return [];
    return this.rowsAt(list).flatMap((row) => (row.isDropped ? [] : row.key));
  }

  private describe(path: Path): string {
    return JSON.stringify(typeof path === 'string' ? path : formatPath(path));
  }
}

/** An input's name need not be a well-formed path, as `tags[]` is not. */
function parsed(path: string): readonly Key[] | undefined {
  try {
    return keysOf(path);
  } catch {
    return undefined;
  }
}

/** Messages by the names of their inputs. */
export function byName(faults: readonly Fault[]): Record<string, string[]> {
  const errors: Record<string, string[]> = {};
  for (const { name, message } of faults) {
    if (!Object.hasOwn(errors, name)) writeKey(errors, name, [message]);
    else if (!errors[name]!.includes(message)) errors[name]!.push(message);
  }
  return errors;
}
