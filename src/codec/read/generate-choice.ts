import { Program, quote } from '../../codegen/program.js';
import { guardOf, listLoop } from '../../codegen/snippets.js';
import { membersForInput } from '../../schema/members.js';
import type { ListType, Type, UnionType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { booleanConverter } from '../../values/boolean.js';
import { intConverter, numberConverter } from '../../values/number.js';
import { stringConverter } from '../../values/string.js';
import type { Reader, ReaderOf } from './input.js';
import { reportGap } from './lists.js';
import type { Likely } from './union.js';
import { weightOf } from './weight.js';

// Readers of unions that choose the member for usual input themselves, and hand all else to `general`.

export const IS_PLAIN = `typeof input === 'object' && input !== null && input.constructor === Object`;

function inFrontOf(general: Reader, casesOf: (program: Program) => string[]): Reader {
  const program = Program.start();
  const code =
    program &&
    `function choose(input, c, depth) {
    ${casesOf(program).join('\n')}
    return ${program.constant(general)}(input, c, depth);
  }`;
  return (code && program.compile<Reader>(code)) || general;
}

/** `variants` are those that take the input as it is. */
export function generateTagged(key: string, variants: [string, Reader][], general: Reader): Reader {
  return inFrontOf(general, (program) => [
    `if (${IS_PLAIN}) switch (input[${quote(key)}]) {`,
    ...variants.map(
      ([tag, read]) => `case ${quote(tag)}: return ${program.constant(read)}(input, c, depth);`,
    ),
    '}',
  ]);
}

/** For strict input only. */
export function generateUnion(
  type: UnionType,
  likely: Likely[],
  view: View,
  readerOf: ReaderOf,
  general: Reader,
): Reader {
  const singles = membersForInput(type, 'single', view);
  const end = singles.findIndex((member) => !neverConverts(member));
  const guards = singles
    .slice(0, end < 0 ? undefined : end)
    .map((member) => guardOf(member, 'input'));
  const [list, otherList] = membersForInput(type, 'list', view);
  return inFrontOf(general, (program) => [
    ...guards.map((guard) => `if (${guard}) return input;`),
    'const inner = depth;',
    list && !otherList && isInlineList(list)
      ? listCode(list, 'input', 'return input;', program, view, readerOf)
      : '',
    ...likely.map(
      ({
        keys,
        read,
        settle,
      }) => `if (${[IS_PLAIN, ...keys.map((key) => `input[${quote(key)}] !== undefined`)].join(' && ')}) {
        const { count, maxDepth } = c, value = ${program.constant(read)}(input, c, depth);
        return c.count === count ? value : ${program.constant(settle)}(value, count, maxDepth, input, c, depth);
      }`,
    ),
  ]);
}

const UNCHANGING: unknown[] = [stringConverter, numberConverter, intConverter, booleanConverter];

/** It gives strict input back as it is, or refuses it. A later member that takes the input then gives the same. */
function neverConverts(type: Type): boolean {
  return (
    type.kind === 'scalar' &&
    (UNCHANGING.includes(type.converter) || 'enum' in type.converter.jsonSchema)
  );
}

export function isInlineList(type: Type): type is ListType {
  return type.kind === 'list' && !type.nests && !type.inJson;
}

/** An `if` that reads the strict list in `variable`, then runs `after`. */
export function listCode(
  type: ListType,
  variable: string,
  after: string,
  program: Program,
  view: View,
  readerOf: ReaderOf,
): string {
  const readItem = program.deferred(() => readerOf(type.item, view.with({ patching: false })));
  const item = `item === undefined ? ${program.constant(reportGap)}(c) : ${readItem}(item, c, inner + 1)`;
  const weight = weightOf(type.item);
  const hasRoom = `(c.memory === undefined || c.hasRoomFor(${variable}.length * ${weight}))`;
  return listLoop(type, variable, item, after, weight > 0 ? hasRoom : undefined);
}
