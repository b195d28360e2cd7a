import type { Issue } from './issue.js';
import type { FieldOptions } from './options.js';
import type { Expected, ParamsOf, Reason } from './reasons.js';

/** Rewords an issue. `undefined` leaves that to the next `message`, and at last to the usual text. */
export type Message = (issue: Readonly<Issue>, details: MessageDetails) => string | undefined;

/** All that it takes to word an issue. It never holds the value. A test of `reason` narrows `params`. */
export type MessageDetails<R extends Reason = Reason> = {
  [Each in R]: {
    /** Which issue this is, such as `'missing'` or `'noSuchDate'`. */
    readonly reason: Each;
    /** What was expected, such as `'text'` or `'date'`. For a constraint, its name. */
    readonly expected: Each extends 'constraint' ? string : Expected;
    /** An enum's values, a limit, a constraint's arguments and so on. */
    readonly params: ParamsOf<Each>;
    /** The field whose value, or an item of whose value, has the issue: its names and its options. */
    readonly field: Readonly<FieldOptions & { property: string; name: string }> | undefined;
    /** For a missing or `null` value: the `message` that a constraint such as `@IsNotEmpty` was given. */
    readonly constraintMessage: string | undefined;
  };
}[R];

/** The option of everything that can raise an issue. */
export interface MessageOptions {
  /** Rewords issues. A field's `message` comes before it, and that of `configure` after. */
  message?: Message | undefined;
}
