import { Transform } from 'class-transformer';
import { ArrayUnique, Matches } from 'class-validator';
import {
  bindForm,
  bindRequest,
  clone,
  decode,
  encode,
  field,
  patch,
  t,
  type TypeSpec,
} from 'fieldtag';
import { flatten, toXml } from 'fieldtag/data';
import { formPost, jsonPost, LARGE, listOf, nested, post, wideObject } from './inputs.js';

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

class Stamps {
  @field([t.epoch('s')]) at: Date[] = [];
  @field([URL], { separator: ',' }) links: URL[] = [];
}

class Row {
  @field(t.int, { readOnly: true }) id!: number;
}

class Wide {
  @field(t.record([String])) lists = Object.fromEntries(
    [...'abcdefghijklmnop'].map((key) => [key, [key]]),
  );
}

const lengthOf = (list: unknown) => (list as unknown[]).length;
const unchanged = Transform(({ value }) => value);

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
  ...Object.fromEntries(
    Object.entries<[TypeSpec, () => string]>({
      'byte arrays': [[Uint8Array], () => listOf('""')],
      dates: [[t.epoch('s')], () => listOf('0')],
      'dates in short lists': [[Stamps], () => listOf(`{"at":${listOf('0', 100)}}`)],
      'dates in a union': [t.union([t.epoch('s')], [Number]), () => listOf('0')],
      'readOnly ids': [[Row], () => listOf('{"id":1}', 9_000_000)],
      'wide models': [[Wide], () => listOf('{}', 3_000_000)],
      'wide models in a record': [t.record(Wide), () => wideObject(800_000, '{}')],
    }).map(([name, [type, body]]) => [
      `a body of more ${name} than memory holds`,
      ['limit', () => bindRequest(type, jsonPost(body()))],
    ]),
  ),
  'three million URLs between separators': [
    'limit',
    () => bindRequest(Stamps, formPost(`links=${'a:,'.repeat(LARGE / 3)}`)),
  ],
  'a million items under @ArrayUnique': [
    'constraint',
    () => {
      class Ids {
        @field([t.int]) @ArrayUnique((id: number) => id % 999_999) ids!: number[];
      }
      return decode(Ids, { ids: Array.from({ length: 1e6 }, (_, i) => i) });
    },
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
  '10 MB of empty objects, already parsed': [
    3_333_334,
    () => lengthOf(decode(t.unknown, JSON.parse(listOf('{}')))),
  ],
  '10 MB of zeros into t.unknown': [
    5_000_001,
    async () => lengthOf(await bindRequest(t.unknown, jsonPost(listOf('0')))),
  ],
  ...Object.fromEntries(
    Object.entries({ 't.unknown': t.unknown, 'a record': t.record(Number) }).map(([name, type]) => [
      `2 MB of objects with one numeric key, into ${name} and out`,
      [
        200_001,
        async () => {
          const read = await bindRequest([type], jsonPost(listOf('{"999":0}', 2_000_000)));
          return lengthOf(encode(read));
        },
      ],
    ]),
  ),
  'two models, each a list of the union of both, 40 levels under a @Transform': [
    'Right',
    () => {
      const either = [
        t.union(
          () => Left,
          () => Right,
        ),
      ] as never;
      class Left {
        @field(either) @unchanged items: unknown;
        @field(Number) left!: number;
      }
      class Right {
        @field(either) @unchanged items: unknown;
        @field(Number) right!: number;
      }
      const input = JSON.parse(nested('{"right":1,"items":[', '', ']}', 40));
      return (decode(Right, input).items as object[])[0]!.constructor.name;
    },
  ],
  'a recursive list, 120 levels and 300 kB under a @Transform': [
    1,
    () => {
      class Node {
        @field([() => Node]) @unchanged items: Node[] = [];
      }
      const input = JSON.parse(nested('{"items":[', listOf('{}', 300_000).slice(1, -1), ']}', 120));
      return decode(Node, input).items.length;
    },
  ],
  'a 3.5 MB patch that is 250 levels deep': [
    350_000,
    () => {
      const deep = (value: string) =>
        JSON.parse(nested('{"a":', wideObject(350_000, value), '}', 250));
      return patch(decode(Loose, { x: deep('0') }), { x: deep('1') }).length;
    },
  ],
  'a clone of many objects with one numeric key': [
    200_000,
    () => lengthOf(clone(JSON.parse(`[${Array(200_000).fill('{"999":0}')}]`))),
  ],
  'a patch that changes 900,000 keys': [
    900_000,
    () => {
      const data = (n: number) => ({
        x: JSON.parse(
          `{${Array.from({ length: 900_000 }, (_, i) => `"k${i.toString(36)}":${n}`)}}`,
        ),
      });
      return patch(Object.assign(new Loose(), data(0)), data(1)).length;
    },
  ],
  'a 5 MB key over a long list, flattened': [
    'limit',
    () => flatten({ ['k'.repeat(5e6)]: Array(1e5).fill(0) }),
  ],
  'five million items as XML': [70_000_051, () => toXml(Array(5e6).fill(0)).length],
};
