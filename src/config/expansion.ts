import * as say from '../errors/english.js';
import type { Limits } from '../errors/issue.js';
import { limitOf } from '../errors/limits.js';
import { issueOf } from '../errors/origin.js';
import type { Refusal } from '../errors/refusal.js';
import { isList } from '../support/objects.js';
import type { Layer } from './files.js';
import { locatedAt, locationOf, type Located } from './located.js';
import { faultAt, PROBLEMS } from './problems.js';
import { parseTemplate, type Reference, type Template } from './references.js';
import { textSource } from './source.js';
import type { FailedSource, ScalarSource, Source, Variable } from './source.js';

/** The variables of a process. */
export type Env = Readonly<Record<string, string | undefined>>;

type Expanded = string | FailedSource;

/** A line of a `.env` file. */
interface Definition {
  readonly variable: Variable;
  readonly expands: boolean;
  /** What an earlier file gave the same name. */
  readonly earlier: Definition | undefined;
  value?: Expanded;
  isOpen?: boolean;
}

/** Replaces `${NAME}` with a variable of the process or, failing that, of the last `.env` file that has it. */
export class Expansion {
  private readonly definitions = new Map<Variable, Definition>();
  private readonly latest = new Map<string, Definition>();
  private readonly maxBytes: number;
  private readonly maxDepth: number;
  private addedBytes = 0;
  private depth = 0;

  constructor(
    private readonly env: Env,
    layers: readonly Layer[],
    limits: Limits | undefined,
  ) {
    this.maxBytes = limitOf(limits, 'bytes');
    this.maxDepth = limitOf(limits, 'depth');
    if (!layers.some(({ expands }) => expands)) return;
    for (const { content, expands } of layers) {
      for (const variable of isList(content) ? content : []) {
        const earlier = this.latest.get(variable.name);
        const definition = { variable, expands: expands && !variable.isLiteral, earlier };
        this.definitions.set(variable, definition);
        this.latest.set(variable.name, definition);
      }
    }
  }

  /** A value of a YAML or JSON file. What is put in stays text. */
  ofScalar(source: ScalarSource): Source {
    if (typeof source.value !== 'string' || !source.value.includes('$')) return source;
    const text = this.expand(source.value, source, undefined);
    return typeof text === 'string' ? textSource(text, source) : text;
  }

  /** A variable of a `.env` file. */
  ofVariable(variable: Variable): Variable {
    const value = this.valueOf(this.definitions.get(variable)!);
    return typeof value === 'string'
      ? { ...variable, text: value }
      : { ...variable, failure: value };
  }

  private valueOf(definition: Definition): Expanded {
    const { variable, expands } = definition;
    if (!expands || !variable.text.includes('$')) return variable.text;
    if (definition.value !== undefined) return definition.value;
    const at = locatedAt(variable.location);
    if (definition.isOpen) return failure(PROBLEMS.variableCycle, at);
    definition.isOpen = true;
    return (definition.value = this.expand(variable.text, at, definition));
  }

  private expand(text: string, at: Located, within: Definition | undefined): Expanded {
    const template = parseTemplate(text, within !== undefined);
    return isList(template) ? this.fill(template, at, within) : failure(template, at);
  }

  private fill(template: Template, at: Located, within: Definition | undefined): Expanded {
    if (++this.depth > this.maxDepth) {
      throw faultAt(locationOf(at)!, say.tooDeep(this.maxDepth));
    }
    let result: Expanded = '';
    for (const part of template) {
      const value = typeof part === 'string' ? part : this.substitute(part, at, within);
      result = typeof value === 'string' ? result + value : value;
      if (typeof result !== 'string') break;
    }
    this.depth--;
    return result;
  }

  private substitute(reference: Reference, at: Located, within: Definition | undefined): Expanded {
    const { name, hasBraces, operator, refusesEmpty, operand } = reference;
    // In `PORT=${PORT:-80}` the name means what it meant before this line.
    const isOwnName = name === within?.variable.name;
    const value = this.lookUp(name, isOwnName ? within.earlier : this.latest.get(name));
    if (typeof value === 'object') return value;
    const isSet = value !== undefined && !(refusesEmpty && value === '');
    if (operator === '+') return isSet ? this.fill(operand, at, within) : '';
    if (isSet) return this.countAgainstLimit(value, at);
    if (operator === '-') return this.fill(operand, at, within);
    if (value === '') return failure(PROBLEMS.emptyVariable(name), at);
    if (isOwnName && operator === undefined) return failure(PROBLEMS.variableCycle, at);
    // What follows a bare `$` may be the rest of a password, so the message does not name it.
    return failure(hasBraces ? PROBLEMS.unsetVariable(name) : PROBLEMS.unsetAfterDollar, at);
  }

  private lookUp(name: string, definition: Definition | undefined): Expanded | undefined {
    const value = Object.hasOwn(this.env, name) ? this.env[name] : undefined;
    return value === undefined ? definition && this.valueOf(definition) : `${value}`;
  }

  private countAgainstLimit(value: string, at: Located): string {
    this.addedBytes += Buffer.byteLength(value);
    if (this.addedBytes <= this.maxBytes) return value;
    throw faultAt(locationOf(at)!, PROBLEMS.longExpansion(this.maxBytes));
  }
}

function failure(problem: Refusal, at: Located): FailedSource {
  const report: FailedSource['report'] = (context) =>
    context.add(issueOf(problem, [], locationOf(at)));
  return { kind: 'failed', report, locate: at.locate, offset: at.offset };
}
