import type { Context } from '../../errors/context.js';
import type { Bag } from '../../support/objects.js';
import { checkField } from '../../validate/check-model.js';
import type { Check, FieldChecks } from '../../validate/plan.js';
import {
  allOf,
  answerForThrow,
  checkNesting,
  noteAnswer,
  runCheck,
} from '../../validate/run-check.js';
import { quote, type Program } from '../../codegen/program.js';
import type { ModelReader } from './model-reader.js';

/**
 * The part of a generated reader that runs constraints on a cleanly read instance `o`.
 * Each validator gets a call site of its own, which is what makes it fast.
 */
export function generateChecks(reader: ModelReader, program: Program): string {
  if (reader.checks.length === 0) return '';
  const inGeneral = `${program.constant(reader)}.check(input, o, start, c);`;
  if (reader.layout.undeclaredKeys === 'shown') return inGeneral;
  return `
    if (c.count !== start) ${inGeneral}
    else {
      let answer, args, doubts;
      ${reader.checks.map((entry) => fieldCode(entry, reader, program)).join('\n')}
    }`;
}

function fieldCode(entry: FieldChecks, reader: ModelReader, program: Program): string {
  const { field, conditions, presence, checks, nested } = entry;
  if (conditions.length + presence.length + checks.length === 0 && !nested) return '';
  const blame = (mark: number, input: Bag, context: Context): void => {
    context.nestPath(mark, reader.placeOf(field, input, context));
    context.assign(mark, field);
  };
  const self = program.constant(entry);
  const inGeneral = `${program.constant(checkField)}(${self}, o, [], c, false);`;
  const isOptional = conditions.length > 0 && conditions.every(({ name }) => name === 'isOptional');
  const isPlain =
    (conditions.length === 0 || isOptional) && !checks.some((c) => c.constraintClass.async);

  const whenPresent = [
    ...[...presence, ...checks].map((check) => checkCode(check, program)),
    nested ? `${program.constant(checkNesting)}(${self}, o, v, c);` : '',
  ];
  const body = isPlain
    ? `v = o[${quote(field.property)}];
       if (v !== undefined && v !== null) { ${whenPresent.join('\n')} }
       ${isOptional ? '' : `else ${inGeneral}`}`
    : inGeneral;
  return `mark = c.count; ${body} if (c.count !== mark) ${program.constant(blame)}(mark, input, c);`;
}

function checkCode(check: Check, program: Program): string {
  const { validation, validator, targetName } = check;
  const self = program.constant(check);
  const inGeneral = `${program.constant(runCheck)}(${self}, o, v, c, false);`;
  if (!validator || validation.validateIf) return inGeneral;
  const ask = (value: string): string =>
    `answer = ${program.constant(validator)}.validate(${value}, args)`;
  const askOfEach = `doubts = undefined;
    for (let i = 0; i < v.length; i++) {
      if ((v[i] !== undefined || i in v) && (${ask('v[i]')}) !== true) (doubts ??= []).push(answer);
    }
    answer = !doubts || ${program.constant(allOf)}(doubts)`;
  const code = `
    args = {
      targetName: ${quote(targetName)}, property: ${quote(validation.propertyName)},
      object: o, value: v, constraints: ${program.constant(validation.constraints)},
    };
    try { ${validation.each ? askOfEach : ask('v')}; }
    catch (error) { answer = ${program.constant(answerForThrow)}(${self}, error); }
    if (answer !== true) ${program.constant(noteAnswer)}(${self}, answer, o, v, c);`;
  return validation.each ? `if (Array.isArray(v)) { ${code} } else ${inGeneral}` : code;
}
