import { Matches } from 'class-validator';
import { bindForm, bindRequest, field, t } from 'fieldtag';
import { formPost, jsonPost, LARGE, listOf, post } from './inputs.js';

/** What it ends in, which is a result or the code of the first issue, and what to run. */
export type Case = [outcome: unknown, run: () => unknown];

class Loose {
  @field(t.unknown) x: unknown;
}

class Tree {
  @field([() => Tree]) children: Tree[] = [];
  @field(t.int) size = 0;
}

class Note {
  @field(String) text = '';
  @field([String], { separator: ',' }) tags: string[] = [];
}

const lengthOf = (list: unknown) => (list as unknown[]).length;

export const CASES: Record<string, Case> = {
  'ten million [ under [$json]': [
    'limit',
    () => bindRequest(Loose, formPost(`x[$json]=${'['.repeat(LARGE)}`)),
  ],
  '10 MB of empty objects, as a body': [
    'limit',
    () => bindRequest(t.unknown, jsonPost(listOf('{}'))),
  ],
  '10 MB of empty objects, over many [$json] keys': [
    'limit',
    () => bindRequest(Loose, formPost(`x[$json]=${listOf('{}', 10_000)}&`.repeat(1000))),
  ],
  'as many models as a body may hold': [
    1_000_001,
    async () => lengthOf(await bindRequest([Tree], jsonPost(listOf('{}', 3_000_000)))),
  ],
  'a 9 MB key above 120 levels, in another letter case': [
    'invalid_type',
    () => {
      const key = `${'k'.repeat(9_000_000)}${'[Children][0]'.repeat(120)}[size]`;
      return bindForm(t.record(Tree), `${key}=x`);
    },
  ],
  'a hundred messages that quote a 100 kB value a hundred times': [
    'constraint',
    () => {
      class Quoted {
        @field(String) @Matches(/^b/, { message: '$value '.repeat(100) }) text!: string;
      }
      return bindRequest([Quoted], jsonPost(listOf(`{"text":"${'a'.repeat(99_000)}"}`)));
    },
  ],
  'ten million + in a form': [
    LARGE,
    async () => (await bindRequest(Note, formPost(`text=${'+'.repeat(LARGE)}`))).text.length,
  ],
  'ten million separators in a form': [
    LARGE + 1,
    async () => (await bindRequest(Note, formPost(`tags=${','.repeat(LARGE)}`))).tags.length,
  ],
  '10 MB of near boundaries in a multipart field': [
    LARGE,
    async () => {
      const head = '--b\r\nContent-Disposition: form-data; name=text\r\n\r\n';
      const body = `${head}${'\r\n--'.repeat(LARGE / 4)}\r\n--b--`;
      return (await bindRequest(Note, post('multipart/form-data; boundary=b', body))).text.length;
    },
  ],
};
