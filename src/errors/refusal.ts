import type { Expected, Params, ParamsOf, Reason, Reasons } from '../../decorators/reasons.js';
import type { Issue, IssueCode } from './issue.js';

/** An issue that has no place yet. Only the wording files, such as `english.ts`, make one. */
export class Refusal {
  constructor(
    readonly code: IssueCode,
    readonly message: string,
    readonly reason: Reason,
    readonly expected: string,
    readonly params: Readonly<Partial<Params>> = {},
    /** What else its issue shows. */
    readonly extra?: Pick<Issue, 'limit' | 'constraint'>,
  ) {}
}

type Rest<R extends Reason> = [params: ParamsOf<R>, extra?: Refusal['extra']];

/** Makes a refusal, and holds its parameters to what its reason promises. */
export function refusal<R extends Reason>(
  reason: R,
  code: IssueCode,
  expected: Expected,
  message: string,
  ...rest: [Reasons[R]] extends [never] ? Partial<Rest<R>> : Rest<R>
): Refusal;
export function refusal(
  reason: Reason,
  code: IssueCode,
  expected: Expected,
  message: string,
  params?: Refusal['params'],
  extra?: Refusal['extra'],
): Refusal {
  return new Refusal(code, message, reason, expected, params, extra);
}
