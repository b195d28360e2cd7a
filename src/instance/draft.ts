import { equal } from '../copy/equal.js';
import type { Setters } from '../copy/foreign-setters.js';
import { entityTypeOf } from '../orm/entities.js';
import type { EntityType, Relation } from '../orm/entity-type.js';
import {
  isList,
  isMap,
  isObject,
  isPlain,
  readEntry,
  toKey,
  type Key,
} from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import type { Located } from './change.js';
import { needsWriteBack, readHeld } from './journal.js';
import { show, standInFor } from './stand-in.js';
import { needsCopy, workingCopyOf } from './working-copy.js';

/** One planned write. */
export interface Write {
  readonly draft: Draft;
  readonly key: unknown;
  readonly from: unknown;
  /** The new value, or `REMOVE`. */
  readonly to: unknown;
  /** A `'quiet'` write is made but not listed. A write `'back'` says that `to` was changed in place. */
  kind: 'listed' | 'quiet' | 'back';
  /** Of a write back: the draft of what was changed. */
  changed: Draft | undefined;
  /** The instance from which the value came through the very setter that will take it. */
  source: object | undefined;
  /** The setters that are to take the value first, as the target does not have them. */
  setters: Setters | undefined;
  /** Whether the values are secret. The nearest field above decides, at the latest once a new object is filled. */
  isHidden: boolean | (() => boolean) | undefined;
  /** The draft whose stand-in already shows the writes from this one up to `end`. */
  shown: { readonly draft: Draft; readonly end: number } | undefined;
}

/** Writes to an object that are planned but not made, so that a refusal leaves it untouched. */
export class Draft implements Located {
  readonly entity: EntityType | undefined;
  readonly depth: number;
  /** The writes of the whole tree of drafts, in order. */
  readonly writes: Write[];
  /** The writes from here on are to this draft or below it, for as long as it is being filled. */
  private readonly start: number;
  /** The nearest entity casts what is written here. */
  readonly isCast: boolean;
  private readonly isInsideJson: boolean;
  /** The parent's own storage holds the target, with no getter between them. */
  private readonly isStoredAsItIs: boolean;
  private isChanged = false;
  private contents: Map<unknown, object> | undefined = undefined;
  private views: Map<unknown, unknown> | undefined = undefined;
  /** Copies of the values that must not be changed in place. One that is changed takes its original's place. */
  private copies: Map<unknown, object> | undefined = undefined;
  private standIn: object | undefined = undefined;

  /**
   * `held` is what the parent holds under `key` now. It is `undefined` for an object that is being
   * made ready to stand there, whose own changes are not listed.
   */
  constructor(
    readonly target: object,
    readonly parent?: Draft,
    readonly key?: unknown,
    private readonly held?: unknown,
    readonly isNew = false,
  ) {
    this.entity = entityTypeOf(target);
    this.depth = parent ? parent.depth + 1 : 0;
    this.writes = parent?.writes ?? [];
    this.start = this.writes.length;
    this.isCast = this.entity?.castsValues ?? parent?.isCast ?? false;
    this.isInsideJson = parent?.isInJson(key) ?? false;
    const stored = parent?.entity ? parent.entity.storedValue(parent.target, String(key)) : held;
    this.isStoredAsItIs = !!parent && !isNew && !this.entity && stored === target;
  }

  /** How many writes are planned in all. A caller compares it to see whether a step changed anything. */
  get size(): number {
    return this.writes.length;
  }

  /** What the target holds under a key. Planned writes do not show. */
  read(key: unknown): unknown {
    if (this.views?.has(key)) return this.views.get(key);
    const held = readHeld(this.target, key, this.entity);
    if (!needsCopy(this.target, key, held, this.entity)) return held;
    if (!this.copies?.has(key)) (this.copies ??= new Map()).set(key, workingCopyOf(held));
    return this.copies.get(key);
  }

  /** Has {@link read} give this for a property that the target lacks, since an accessor of another class shows it. */
  addView(key: string, value: unknown): void {
    (this.views ??= new Map()).set(key, value);
  }

  hasCopy(key: unknown): boolean {
    return this.copies?.has(key) === true;
  }

  hasView(key: unknown): boolean {
    return this.views?.has(key) === true;
  }

  relationAt(key: unknown): Relation | undefined {
    return this.entity?.relations.get(key as string);
  }

  /** The nearest entity that was there before the call, through which its ORM finds the rows that it has loaded. */
  storedHolder(): object | undefined {
    return this.entity && !this.isNew ? this.target : this.parent?.storedHolder();
  }

  /** Whether the value under `key` is, or is inside, a column that an ORM stores as JSON. */
  isInJson(key: unknown): boolean {
    return this.entity ? this.entity.storesJson(String(key)) : this.isInsideJson;
  }

  /** The draft of the value under `key`, or of a `target` that will take the place of `held`. End it with {@link finish}. */
  child(key: unknown, target: object, held: unknown = target): Draft {
    return new Draft(target, this, key, held, this.isNew);
  }

  /** The draft of a new object. Once that is filled, the caller writes it under `key`. */
  newChild(key: unknown, target: object): Draft {
    return new Draft(target, this, key, undefined, true);
  }

  /** Passes a change in place on to the holder. An entity is saved by itself, so it passes nothing on. */
  finish(): void {
    const { parent, key, target } = this;
    if (!this.isChanged || this.entity || !parent) return;
    parent.isChanged = true;
    const copy = parent.copies?.get(key);
    if (copy) parent.write(key, copy, copy).kind = 'quiet';
    else if (parent.entity ?? needsWriteBack(parent.target, key)) {
      Object.assign(parent.write(key, target, target), { kind: 'back', changed: this });
    }
  }

  write(key: unknown, from: unknown, to: unknown): Write {
    const kind = this.isNew ? 'quiet' : 'listed';
    const write: Write = {
      draft: this,
      key,
      from,
      to,
      kind,
      changed: undefined,
      source: undefined,
      setters: undefined,
      isHidden: undefined,
      shown: undefined,
    };
    this.isChanged = true;
    this.writes.push(write);
    return write;
  }

  /** Whether a write since `start` is to the value under `key`, or to something inside that. */
  isEditedAt(key: unknown, start: number): boolean {
    const isInside = (draft: Draft): boolean =>
      draft.parent === this ? draft.key === key : !!draft.parent && isInside(draft.parent);
    return this.writes.slice(start).some(({ draft }) => isInside(draft));
  }

  /** A stand-in that shows the target as it would be. It shares all that is unchanged. */
  preview(): object {
    const { writes, start } = this;
    const linked = new Set<Draft>();
    const link = (below: Draft): void => {
      for (let draft = below; draft !== this && !linked.has(draft); draft = draft.parent!) {
        linked.add(draft);
      }
    };
    for (let i = start; i < writes.length;) {
      const { draft, key, to, kind, shown } = writes[i]!;
      link(shown?.draft ?? draft);
      if (!shown && kind !== 'back') show(draft.ownStandIn(), key, to);
      i = shown?.end ?? i + 1;
    }
    for (const draft of linked) show(draft.parent!.ownStandIn(), draft.key, draft.ownStandIn());
    if (start < writes.length) writes[start]!.shown = { draft: this, end: writes.length };
    return this.ownStandIn();
  }

  /** Notes what the lists and maps of the plan hold now, so that {@link findStale} sees a change in place too. */
  watch(): void {
    const contents = (this.contents = new Map<object, object>());
    for (const { draft, from } of this.writes) {
      for (const held of [from, isList(draft.target) ? draft.target : undefined]) {
        const isContainer = isList(held) || isMap(held) || isPlain(held);
        if (isContainer && !contents.has(held)) contents.set(held, standInFor(held));
      }
    }
  }

  /** The path of a write whose place no longer is as it was when the write was planned. */
  findStale(): Key[] | undefined {
    const checked = new Set<Draft>();
    for (const { draft, key, from, kind } of this.writes) {
      if (draft.isNew) continue;
      const copy = draft.copies?.get(key);
      if (copy && !equal(readHeld(draft.target, key, draft.entity), copy)) return draft.pathTo(key);
      if (kind !== 'back' && !equal(draft.read(key), this.contents?.get(from) ?? from))
        return draft.pathTo(key);
      const items = isList(draft.target) && !checked.has(draft) && this.contents?.get(draft.target);
      if (items && !equal(draft.target, items)) return draft.pathTo(key);
      for (let at = draft; at.parent && !checked.has(at); at = at.parent) {
        checked.add(at);
        if (at.isDetached(at.parent)) return at.parent.pathTo(at.key);
      }
    }
    return undefined;
  }

  /** The object that stands in the target's place now. A sibling's setter may have put another there. */
  standing(): object {
    const { parent, key, target } = this;
    if (!this.isStoredAsItIs || isList(target) || isList(parent!.target) || parent!.hasCopy(key))
      return target;
    const holder = parent!.standing();
    const store = parent!.entity?.storeOf(holder) ?? holder;
    const now = hasOwnValue(store, key as Key) ? readEntry(store, key) : undefined;
    return isObject(now) && now.constructor === target.constructor ? now : target;
  }

  pathTo(key: unknown): Key[] {
    if (!this.parent) return [toKey(key)];
    const path = this.parent.pathTo(this.key);
    path.push(toKey(key));
    return path;
  }

  private ownStandIn(): object {
    return (this.standIn ??= standInFor(this.target));
  }

  /** A getter or an ORM may give another copy each time, which then counts by its content. */
  private isDetached(parent: Draft): boolean {
    const now = parent.read(this.key);
    if (now === this.held) return false;
    const mayBeCopy =
      this.held !== this.target ||
      parent.entity !== undefined ||
      needsWriteBack(parent.target, this.key);
    return !mayBeCopy || this.entity !== undefined || !equal(now, this.held);
  }
}
