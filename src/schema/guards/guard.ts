import type { Class } from '../../../decorators/type-spec.js';

/**
 * What a guard is for. To be `'shown'` as another class, an object keeps what it hides. To be `'set'`
 * as one, it also keeps its keys, references and setters, and the classes of its parts. One that is
 * `'held'` in a field of another class has its own class's fields, and that one's locks too.
 */
export type Use = 'shown' | 'set' | 'held';

/** The classes whose rules a guard takes on. For the outermost object, those are asked directly. */
export interface Guard {
  readonly owners: readonly Class[];
  readonly use: Use;
  readonly isOutermost: boolean;
}

/** Gives the class that is `declared` with a guard's rules. */
export type GuardFor = (declared: Class, guard: Guard) => Class;
