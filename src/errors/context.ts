import type { Message } from '../../decorators/message.js';
import type { Options } from '../options.js';
import type { Key } from '../support/objects.js';
import * as say from './english.js';
import type { Issue } from './issue.js';
import { checkedLimit, DEFAULT_LIMITS } from './limits.js';
import { MappingError } from './mapping-error.js';
import {
  bareIssue,
  issueOf,
  originOf,
  withOrigin,
  type NamedField,
  type Origin,
} from './origin.js';
import type { Refusal } from './refusal.js';
import { reword } from './reword.js';

/** An issue on its way out. Each container adds its key, so good input never pays for a path. */
export interface Finding {
  /** Its `path` runs from the inside out until the call ends. */
  readonly issue: Issue;
  /** What it was made from, and the field that it is about. */
  origin: Origin | undefined;
  /** The property of the model that is being read, under which it was found. */
  property: string | undefined;
  /** It was found inside a nested model, so the property's own value has the right type. */
  nested: boolean;
  /** `'possible'`: it was found under a `@ValidateIf`, which may yet take it back. `'never'`: none can. */
  waiver: 'possible' | 'never' | undefined;
  /** For an async constraint: the message if it fails. */
  verdict: Promise<string | undefined> | undefined;
}

/** The part of a call's options that a context needs. */
export type ContextOptions = Pick<Options, 'async' | 'resolve' | 'timeZone' | 'limits' | 'message'>;

/** Shared by all contexts that have found nothing, which saves each call an allocation. */
const NOTHING: Finding[] = [];

/** The state of one call: its limits, and what it has found wrong so far. */
export class Context {
  /** `findings.length`. A caller notes it, and compares to see whether a child found anything. */
  count = 0;
  findings = NOTHING;
  /** Below zero once the call has stopped, so that the depth check of each container also stops it. */
  maxDepth: number = DEFAULT_LIMITS.depth;
  private maxIssues: number = DEFAULT_LIMITS.issues;
  /** How many fields with a `@ValidateIf` the reader is inside. That may yet waive their constraints. */
  conditionalDepth = 0;
  timeZone: string | undefined = undefined;
  resolve: Options['resolve'] = undefined;
  async = false;
  limits: Options['limits'] = undefined;
  /** Only while a request is read: the bytes that its result may take, and has taken. */
  memory: { readonly limit: number; taken: number } | undefined = undefined;
  /** Results that are worth keeping for the length of the call, by their owner. */
  memo: Map<unknown, Map<unknown, unknown>> | undefined = undefined;
  private awaited = 0;
  /** After nesting went too deep: the containers on the way out, each with its distance. */
  private escape: { finding: Finding; containers: [object, number][] } | undefined = undefined;

  constructor(options: ContextOptions | undefined) {
    if (options !== undefined) this.adopt(options);
  }

  adopt(options: ContextOptions): void {
    this.timeZone = options.timeZone;
    this.resolve = options.resolve;
    this.async = options.async === true;
    if (options.limits !== undefined) this.limitTo(options.limits);
  }

  private limitTo(limits: Options['limits']): void {
    this.limits = limits;
    this.maxDepth = checkedLimit(limits?.depth ?? DEFAULT_LIMITS.depth, 'depth');
    this.maxIssues = checkedLimit(limits?.issues ?? DEFAULT_LIMITS.issues, 'issues');
  }

  /** Undoes {@link adopt}. */
  dropOptions(): void {
    this.timeZone = this.resolve = this.limits = undefined;
    this.async = false;
    this.maxDepth = DEFAULT_LIMITS.depth;
    this.maxIssues = DEFAULT_LIMITS.issues;
  }

  get stopped(): boolean {
    return this.maxDepth < 0;
  }

  /** Whether an async constraint has yet to answer. */
  get isWaiting(): boolean {
    return this.awaited > 0;
  }

  /** Whether the call stopped at a limit of depth or memory, which no later step may undo. */
  get overflowed(): boolean {
    return this.escape !== undefined;
  }

  /** Whether something is known to be wrong since `mark`. An unanswered async constraint is not. */
  failedSince(mark: number): boolean {
    for (let i = mark; i < this.count; i++) if (!this.findings[i]!.verdict) return true;
    return this.stopped;
  }

  /** Like {@link failedSince}, but a value that may yet be excused must be stored like any other. */
  blockedSince(mark: number): boolean {
    for (let i = mark; i < this.count; i++) {
      const { verdict, waiver } = this.findings[i]!;
      if (!verdict && waiver !== 'possible') return true;
    }
    return this.stopped;
  }

  /** Notes an issue with the current value. */
  report(refusal: Refusal): void {
    this.add(bareIssue(refusal, []), undefined, { refusal });
  }

  /** Notes an issue with one key of the current value. */
  reportAt(key: Key, refusal: Refusal): void {
    this.add(bareIssue(refusal, [key]), undefined, { refusal });
  }

  /** Notes an issue from `issueOf` or `copyIssue`, whose path runs from the inside out. */
  add(issue: Issue, verdict?: Finding['verdict'], origin = originOf(issue)): void {
    if (this.stopped) return;
    const isWaivable = this.conditionalDepth > 0 && issue.code === 'constraint';
    const waiver = isWaivable ? 'possible' : undefined;
    this.restore({ issue, origin, property: undefined, nested: false, waiver, verdict });
  }

  /** Puts back a finding that {@link take} removed. */
  restore(finding: Finding): void {
    // What may be waived must not end the call. If it stands, those kept are enough to end it then.
    const isWaivable = this.conditionalDepth > 0 && finding.waiver === 'possible';
    if (isWaivable && !finding.verdict && this.count - this.awaited > this.maxIssues) return;
    if (this.findings === NOTHING) this.findings = [];
    this.count = this.findings.push(finding);
    if (finding.verdict) this.awaited++;
    else if (!isWaivable && this.count - this.awaited > this.maxIssues) this.maxDepth = -1;
  }

  /** Says that no condition can waive the findings since `mark`. */
  uphold(mark: number): void {
    for (let i = mark; i < this.count; i++) this.findings[i]!.waiver = 'never';
  }

  /** Removes and returns the findings since `mark`. */
  take(mark: number): Finding[] {
    const taken = this.findings.splice(mark);
    this.count = this.findings.length;
    for (const { verdict } of taken) if (verdict) this.awaited--;
    return taken;
  }

  /** Called by a container that is too deep to enter. It ends the call. */
  tooDeep(): void {
    this.stop(say.tooDeep(this.maxDepth));
  }

  /** Called by a container before it makes its items. If they would take too much, it ends the call. */
  hasRoomFor(bytes: number): boolean {
    const { memory } = this;
    if (memory === undefined || (memory.taken += bytes) <= memory.limit) return true;
    this.stop(say.muchMemory(memory.limit));
    return false;
  }

  private stop(refusal: Refusal): void {
    if (this.stopped) return;
    this.add(issueOf(refusal));
    this.escape = { finding: this.findings.at(-1)!, containers: [] };
    this.maxDepth = -1;
  }

  /** Puts the findings since `mark` under `key` of `container`. */
  nest(mark: number, key: Key, container?: object): void {
    for (let i = mark; i < this.count; i++) this.findings[i]!.issue.path.push(key);
    if (this.escape && container && this.count > mark) {
      this.escape.containers.push([container, this.escape.finding.issue.path.length]);
    }
  }

  /** Puts the findings since `mark` under a path of several keys. */
  nestPath(mark: number, keys: readonly Key[], container?: object): void {
    for (let i = keys.length - 1; i >= 0; i--) {
      this.nest(mark, keys[i]!, i === 0 ? container : undefined);
    }
  }

  /** Says that the findings since `mark` belong to this field of the model being read, or to none. */
  assign(mark: number, field: NamedField | undefined): void {
    for (let i = mark; i < this.count; i++) {
      const finding = this.findings[i]!;
      finding.nested = finding.property !== undefined;
      finding.property = field?.property ?? '';
      if (!finding.nested) finding.origin = { field, ...finding.origin };
    }
  }

  /** The table in which `owner` keeps results until the call ends. */
  memoOf<K, V>(owner: unknown): Map<K, V> {
    let table = (this.memo ??= new Map<unknown, Map<unknown, unknown>>()).get(owner);
    if (!table) this.memo.set(owner, (table = new Map()));
    return table as Map<K, V>;
  }

  /** Throws what was found, if anything was. */
  finish(message?: Message): void {
    if (this.count > 0) throw new MappingError(reword(this.issues(), message));
  }

  /** Like {@link finish}, once the async constraints have answered. */
  async settle(message?: Message): Promise<void> {
    const findings = this.take(0);
    const messages = await Promise.all(findings.map(({ verdict }) => Promise.resolve(verdict)));
    findings.forEach((finding, i) => {
      if (finding.verdict && messages[i] === undefined) return;
      finding.issue.message = messages[i] ?? finding.issue.message;
      finding.verdict = undefined;
      this.restore(finding);
    });
    this.finish(message);
  }

  /** What was found, not yet reworded. It ends the context's use. */
  issues(): Issue[] {
    const issues = dropRestated(this.findings).map((finding) => {
      finding.issue.path.reverse();
      const cycle = finding === this.escape?.finding ? this.findCycle() : undefined;
      return cycle ?? withOrigin(finding.issue, finding.origin);
    });
    if (this.count <= this.maxIssues) return issues;
    if (this.maxIssues < 2) return issues.slice(0, 1);
    return [...issues.slice(0, this.maxIssues - 1), issueOf(say.manyIssues(this.maxIssues))];
  }

  /** Cycles are not looked for on the way in. One that exists shows as a repeat on the way out. */
  private findCycle(): Issue | undefined {
    const { finding, containers } = this.escape!;
    const seen = new Set<object>();
    for (const [container, distance] of containers.toReversed()) {
      if (seen.has(container)) return issueOf(say.cycle, finding.issue.path.slice(0, -distance));
      seen.add(container);
    }
    return undefined;
  }
}

/** class-validator keeps one message per property and constraint name: the last. */
function dropRestated(findings: Finding[]): Finding[] {
  const kept: Finding[] = [];
  for (const finding of findings) {
    const { constraint, path } = finding.issue;
    let twin = -1;
    for (let i = kept.length - 1; constraint !== undefined && i >= 0 && twin < 0; i--) {
      const other = kept[i]!.issue;
      if (other.path.length !== path.length || other.path.some((key, j) => key !== path[j])) break;
      if (other.constraint === constraint) twin = i;
    }
    kept[twin < 0 ? kept.length : twin] = finding;
  }
  return kept;
}
