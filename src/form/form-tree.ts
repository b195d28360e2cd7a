import { SchemaError } from '../../decorators/schema-error.js';
import { Branch, Verbatim } from '../codec/read/input.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import type { Limits } from '../errors/issue.js';
import { JsonGauge } from '../errors/json-gauge.js';
import { limitOf } from '../errors/limits.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';
import { copyIssue, issueOf } from '../errors/origin.js';
import type { Refusal } from '../errors/refusal.js';
import type { Options } from '../options.js';
import {
  isEmpty,
  isList,
  isObject,
  isPlain,
  readKey,
  writeKey,
  type Bag,
} from '../support/objects.js';
import { booleanConverter } from '../values/boolean.js';
import { isBlank } from '../values/string.js';
import { isIgnored, stepOf, type Route, type RouteStep } from './route.js';
import { Rows } from './rows.js';
import { Spellings } from './spellings.js';

/** The part of a call's options that a tree needs. */
export type TreeOptions = Pick<Options, 'limits' | 'ignoreKeys'>;

type Node = Bag | Branch;

const ROOT = stepOf('root');
/** Bounds the work and the containers that deep keys can cause, by the limit on fields. */
const STEPS_PER_FIELD = 32;

/** A form's values, sorted by their routes into the nested input that the readers take. */
export class FormTree {
  private readonly top: Bag = { root: undefined };
  readonly maxDepth: number;
  private readonly maxFields: number;
  private readonly limits: Limits | undefined;
  private readonly ignored: readonly string[] | undefined;
  private root: Node | undefined = undefined;
  private fields = 0;
  private steps = 0;
  /** Keys in another letter case wait until all exact ones are placed, since those win. */
  private inexact: [Route, unknown][] | undefined = undefined;
  /** The image buttons whose coordinates were sent. */
  private buttons: Route[] | undefined = undefined;
  private gauge: JsonGauge | undefined = undefined;

  constructor(
    private readonly context: Context,
    options: TreeOptions | undefined,
    private readonly usesBlanks: boolean,
    private readonly isFormState: boolean,
  ) {
    this.maxDepth = context.maxDepth;
    this.limits = options?.limits;
    this.maxFields = limitOf(this.limits, 'formFields');
    this.ignored = options?.ignoreKeys;
    if (this.ignored && !isList(this.ignored))
      throw new SchemaError('The option ignoreKeys is a list of keys');
  }

  /** Takes one field. It refuses the whole form as soon as that passes a limit. */
  add(route: Route, value: unknown): void {
    const { maxFields, maxDepth } = this;
    if (route.kind === 'too deep') throw errorOf(say.tooDeep(maxDepth));
    this.steps += route.effort;
    if (++this.fields > maxFields || this.steps > maxFields * STEPS_PER_FIELD + maxDepth) {
      throw errorOf(say.manyFields(maxFields));
    }
    if (this.ignored && isIgnored(route, this.ignored)) return;
    if (route.button && isCoordinate(value)) (this.buttons ??= []).push(route.button);
    else if (route.isExact) this.place(route, value);
    else (this.inexact ??= []).push([route, value]);
  }

  /** The finished input. */
  finish(): unknown {
    this.inexact = this.inexact?.filter(([route]) => this.valueAt(route) === undefined);
    for (const [route, value] of this.inexact ?? []) this.place(route, value);
    if (this.buttons) for (const button of this.buttons) this.placeImageButton(button);
    return this.top.root ?? {};
  }

  /** Rewrites the paths of the findings into the letter case that the form used. */
  respell(): void {
    if (!this.inexact || this.context.count === 0) return;
    const spellings = new Spellings();
    for (const [{ steps }] of this.inexact) spellings.add(steps);
    for (const { issue } of this.context.findings) {
      issue.path = spellings.respell(issue.path.toReversed()).reverse();
    }
  }

  /** A clicked image button sets a `Boolean` to true. Another field keeps the value sent for it, or gets a blank. */
  private placeImageButton(button: Route): void {
    const isBoolean = button.end.kind === 'scalar' && button.end.converter === booleanConverter;
    if (isBoolean) this.place(button, 'on');
    else if (this.valueAt(button) === undefined) this.place(button, '');
  }

  private valueAt({ steps }: Route): unknown {
    let value = this.top.root;
    for (const step of steps) value = isNode(value) ? read(value, step) : undefined;
    return value;
  }

  private place(route: Route, raw: unknown): void {
    const { steps, kind } = route;
    const value = kind === 'text' || kind === 'list' ? raw : this.readJsonOrRefuse(route, raw);
    // A blank JSON input may be all that a page has of a required model.
    const opensModel =
      value === undefined &&
      this.isFormState &&
      kind === 'json' &&
      isBlank(raw) &&
      steps.at(-1)?.newHolder;
    if (value === undefined && !opensModel) return;
    // Nearly every key starts in the same object, so finding that is not repeated.
    const isRooted =
      steps.length > 0 && (this.root ??= open(this.top, ROOT, steps[0]!, this.usesBlanks));
    let node: Node | undefined = isRooted || this.top;
    let last = isRooted ? steps[0]! : ROOT;
    for (let i = isRooted ? 1 : 0; i < steps.length; i++) {
      const step = steps[i]!;
      node = open(node, last, step, this.usesBlanks);
      if (!node) return this.report(route, i, say.valueAndKeys);
      last = step;
    }

    if (opensModel) return;
    const held = read(node, last);
    if (held === undefined || isReplacedBy(held, value))
      write(node, last, kind === 'list' ? [value] : value);
    else if (isEmptyJson(value) || isEmptyJson(held)) return;
    else if (isList(held)) held.push(value);
    else if (!isNode(held)) write(node, last, [held, value]);
    else if (isBlank(value) && kind !== 'list') return;
    else if (held instanceof Branch) held.appended.push(value);
    else this.report(route, steps.length, say.valueAndKeys);
  }

  private readJsonOrRefuse(route: Route, raw: unknown): unknown {
    if (route.kind === 'unindexed')
      return this.report(route, route.steps.length, say.unindexedItem);
    if (route.kind === 'mislabelled') return this.report(route, route.steps.length, say.jsonAsForm);
    if (isBlank(raw)) return undefined;
    const json = String(raw);
    const excess = (this.gauge ??= new JsonGauge(this.limits)).measure(json);
    if (excess)
      throw new MappingError([copyIssue(excess, { path: route.steps.map(({ key }) => key) })]);
    try {
      return new Verbatim(JSON.parse(json));
    } catch {
      return this.report(route, route.steps.length, say.badJsonKey);
    }
  }

  private report({ steps }: Route, length: number, refusal: Refusal): void {
    const path = steps.slice(0, length).map(({ key }) => key);
    this.context.add(issueOf(refusal, path.reverse()));
  }
}

function isCoordinate(value: unknown): boolean {
  return typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value);
}

/** `tags[$json]=[]` says what holds if nothing else is sent, so other keys may fill the list. */
function isEmptyJson(value: unknown): boolean {
  return (
    value instanceof Verbatim &&
    (isList(value.value) || isPlain(value.value)) &&
    isEmpty(value.value)
  );
}

/** An empty `[$json]` value yields to anything but a blank, and itself replaces a blank. */
function isReplacedBy(held: unknown, value: unknown): boolean {
  return isEmptyJson(held) ? !isBlank(value) : isEmptyJson(value) && isBlank(held);
}

function isNode(value: unknown): value is Node {
  return (
    isObject(value) && (value.constructor === Object || value instanceof Branch || isPlain(value))
  );
}

function read(node: Node, { key, isInherited }: RouteStep): unknown {
  if (node instanceof Branch) return node.get(key);
  return isInherited ? readKey(node, key) : node[key];
}

function write(node: Node, { key, isRowKey }: RouteStep, value: unknown): void {
  if (isRowKey && node instanceof Rows) node.noteGenerated(key);
  if (node instanceof Branch) node.set(key, value);
  else writeKey(node, key, value);
}

/** The container under `step`, made if need be. `undefined` if a value is in its way. */
function open(node: Node, step: RouteStep, next: RouteStep, usesBlanks: boolean): Node | undefined {
  const held = read(node, step);
  if (held !== undefined && isNode(held)) return held;
  const isFree = held === undefined || isBlank(held) || isEmptyJson(held);
  if (!isFree && next.newHolder) return undefined;
  const child = !next.newHolder ? new Rows() : usesBlanks ? next.newHolder() : {};
  if (!isFree)
    for (const item of isList(held) ? held : [held]) (child as Branch).appended.push(item);
  write(node, step, child);
  return child;
}
