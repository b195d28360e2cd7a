import type { EntityType } from '../orm/entity-type.js';
import { isList, isMap, isPlain, type Bag, type Key } from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import { REMOVE, type Journal } from './journal.js';

interface Made {
  readonly draft: {
    readonly target: object;
    readonly entity: EntityType | undefined;
    standing(): object;
  };
  readonly key: unknown;
  readonly to: unknown;
}

/** A setter may reset a sibling that the same call has changed. Whichever came first, the change holds. */
export class MadeWrites {
  /** A setter has run. */
  mayBeUndone = false;
  /** Each write and what it stored, in turns. */
  private readonly log: unknown[] = [];

  add(write: Made): void {
    const { target, entity } = write.draft;
    this.log.push(write, entity ? entity.storeOf(target)[write.key as Key] : write.to);
  }

  /** An accessor is left alone, since it may only show its siblings. */
  redoUndone(journal: Journal): void {
    for (let i = 0; this.mayBeUndone && i < this.log.length; i += 2) {
      const { draft, key, to } = this.log[i] as Made;
      const [target, entity] = [draft.standing(), draft.entity];
      if (to === REMOVE || isList(target) || isMap(target)) continue;
      const store = entity?.storeOf(target) ?? (target as Bag);
      const isOrdinary =
        hasOwnValue(store, key as Key) || (target !== draft.target && isPlain(target));
      if (isOrdinary && !Object.is(store[key as Key], this.log[i + 1]))
        journal.write(target, key, to);
    }
  }
}
