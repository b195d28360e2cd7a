import { isObject } from '../support/objects.js';
import { DESCEND, EVERY, parseSteps, type Step } from '../support/path-syntax.js';
import { childOf, childrenOf } from './children.js';
import { keysOf, type Path } from './path.js';

/**
 * Every value that a path matches, in the data's order. Besides keys it takes `*` and `[*]` for
 * each child, and `..key` for that key at any depth. In a list of keys, all are literal.
 *
 * @example
 * getAll(order, 'items[*].sku');
 * getAll(stack, '..abs:getit');
 */
export function getAll(data: unknown, path: Path): unknown[] {
  const steps = typeof path === 'string' ? parseSteps(path) : keysOf(path);
  let matches = [data];
  for (const step of steps) matches = advance(matches, step);
  return matches.filter((value) => value !== undefined);
}

function advance(values: unknown[], step: Step): unknown[] {
  if (step === DESCEND) return descendants(values);
  if (step === EVERY) return values.flatMap((value) => valuesIn(value) ?? []);
  return values.map((value) => childOf(value, step)).filter((value) => value !== undefined);
}

function valuesIn(value: unknown): unknown[] | undefined {
  return childrenOf(value)?.map(([, child]) => child);
}

/**
 * The containers at and below the roots, parents first, with no recursion so that any depth will do.
 * An object that stands in two places counts twice; once the data proves cyclic, each counts once.
 */
function descendants(roots: unknown[]): unknown[] {
  const found: unknown[] = [];
  const seen = new Set<unknown>();
  const open = new Set<unknown>();
  const stack: { container: unknown; children: unknown[]; next: number }[] = [];
  let isCyclic = false;

  function visit(value: unknown): void {
    isCyclic ||= open.has(value);
    const children =
      isObject(value) && !(isCyclic && seen.has(value)) ? valuesIn(value) : undefined;
    if (!children) return;
    found.push(value);
    seen.add(value);
    open.add(value);
    stack.push({ container: value, children, next: 0 });
  }

  for (const root of roots) {
    // A root inside an earlier one has been searched with it.
    if (!seen.has(root)) visit(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      if (top.next < top.children.length) visit(top.children[top.next++]);
      else open.delete(stack.pop()!.container);
    }
  }
  return found;
}
