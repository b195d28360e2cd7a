import assert from 'node:assert/strict';
import { decode, field, model, t } from 'fieldtag';
import * as z from 'zod';
import { checkedBy, race, type Race } from '../harness.js';
import { flat } from '../shapes/flat.js';
import { inputsOf, pick, type Data } from '../shapes/shape.js';

class Card {
  @field(String) last4!: string;
  @field(t.int) amount!: number;
}
class Transfer {
  @field(String) iban!: string;
  @field(t.int) amount!: number;
  @field(String, { optional: true }) reference?: string;
}
class Voucher {
  @field(String) code!: string;
}
class Checkout {
  @field(t.int) id!: number;
  @field([t.tagged('kind', { card: Card, transfer: Transfer, voucher: Voucher })])
  payments!: (Card | Transfer | Voucher)[];
}
class Filter {
  @field(t.union(t.int, String)) id!: number | string;
  @field(t.union(String, Number, Boolean)) value!: string | number | boolean;
  @field(t.union(String, [String])) sort!: string | string[];
}
class Refund {
  @field(t.int) id!: number;
  @field(t.union(Card, Transfer)) to!: Card | Transfer;
}
class Product {
  @field(t.int) id!: number;
  @field(t.record(String)) labels!: Record<string, string>;
  @field(t.record(t.int)) stock!: Record<string, number>;
}

@model({ unknown: 'error' })
class StrictUser extends flat.model {}

const card = z.object({ last4: z.string(), amount: z.int() });
const transfer = z.object({ iban: z.string(), amount: z.int(), reference: z.string().optional() });

const cardOf = (n: number): Data => ({ last4: `${4000 + n}`, amount: 100 * n });
const transferOf = (n: number): Data => ({
  iban: `XX00 0000 ${n}`,
  amount: 70 * n,
  ...(n % 4 === 1 && { reference: `Invoice ${n}` }),
});
const paymentOf = (n: number): Data =>
  pick(
    [
      { kind: 'card', ...cardOf(n) },
      { kind: 'transfer', ...transferOf(n) },
      { kind: 'voucher', code: `GIFT${n}` },
    ],
    n,
  );

const WORDS = [
  'en',
  'de',
  'fr',
  'pt-BR',
  'ja',
  'north',
  'south',
  'outlet',
  'web',
  'returns',
  'hub',
];
const recordOf = (n: number, valueOf: (i: number) => unknown): Data =>
  Object.fromEntries(
    Array.from({ length: 2 + (n % 6) }, (_, i) => [pick(WORDS, n + i * 3), valueOf(i)]),
  );

function againstZod(
  name: string,
  read: (input: Data) => unknown,
  schema: z.ZodType,
  inputs: Data[],
): Race {
  const compiled = z.compile(schema);
  // A variant's class stands for its tag, which zod keeps as a key.
  const untagged = (data: unknown): unknown =>
    JSON.parse(JSON.stringify(data, (key, value: unknown) => (key === 'kind' ? undefined : value)));
  const contestants = checkedBy<Data>(
    (output, input) => assert.deepEqual(untagged(output), untagged(input)),
    {
      fieldtag: read,
      'compiled zod': (input) => compiled.parse(input),
    },
  );
  return race('decode other types', name, inputs, contestants, [
    { peer: 'compiled zod', must: 0.67, aim: 1 },
  ]);
}

export function decodingTypes(): Race[] {
  return [
    againstZod(
      'tagged unions',
      (input) => decode(Checkout, input),
      z.object({
        id: z.int(),
        payments: z.array(
          z.discriminatedUnion('kind', [
            card.extend({ kind: z.literal('card') }),
            transfer.extend({ kind: z.literal('transfer') }),
            z.object({ kind: z.literal('voucher'), code: z.string() }),
          ]),
        ),
      }),
      inputsOf((id) => ({
        id,
        payments: Array.from({ length: 1 + (id % 5) }, (_, i) => paymentOf(id + i)),
      })),
    ),
    againstZod(
      'unions of values',
      (input) => decode(Filter, input),
      z.object({
        id: z.union([z.int(), z.string()]),
        value: z.union([z.string(), z.number(), z.boolean()]),
        sort: z.union([z.string(), z.array(z.string())]),
      }),
      inputsOf((n) => ({
        id: pick([n, `f${n}`], n),
        value: pick([`text ${n}`, n / 4, n % 2 === 0], n),
        sort: n % 5 < 3 ? 'name' : ['name', `-field${n}`],
      })),
    ),
    againstZod(
      'unions of models',
      (input) => decode(Refund, input),
      z.object({ id: z.int(), to: z.union([card, transfer]) }),
      inputsOf((id) => ({ id, to: pick([cardOf, transferOf], id)(id) })),
    ),
    againstZod(
      'records',
      (input) => decode(Product, input),
      z.object({
        id: z.int(),
        labels: z.record(z.string(), z.string()),
        stock: z.record(z.string(), z.int()),
      }),
      inputsOf((id) => ({
        id,
        labels: recordOf(id, (i) => `Label ${i}`),
        stock: recordOf(id + 4, (i) => i * id),
      })),
    ),
    againstZod(
      "`unknown: 'error'` on the class",
      (input) => decode(StrictUser, input),
      (flat.zod as z.ZodObject).strict(),
      flat.inputs,
    ),
    againstZod(
      "`unknown: 'error'` in the call",
      (input) => decode(flat.model, input, { unknown: 'error' }),
      (flat.zod as z.ZodObject).strict(),
      flat.inputs,
    ),
  ];
}
