import assert from 'node:assert/strict';
import { plainToInstance } from 'class-transformer';
import { bindForm } from 'fieldtag';
import * as picoquery from 'picoquery';
import qs from 'qs';
import { checkedBy, race, viaJson, type Race } from '../harness.js';
import type { Shape } from '../shapes/shape.js';

/** picoquery does not nest on escaped brackets, so all contestants get literal ones. */
const STYLE = { format: 'RFC1738', encodeValuesOnly: true } as const;

export function binding({ name, inputs, model, formModel }: Shape): Race {
  // Through bytes, as a request's body comes; text built by joining is slower to read for everyone.
  const forms = inputs.map((input) => ({
    input,
    text: Buffer.from(qs.stringify(input, STYLE)).toString(),
  }));
  type Form = (typeof forms)[number];
  const parseOptions = { nestingSyntax: 'index' } as const;
  const contestants = [
    ...checkedBy<Form>((output, { input }) => assert.deepEqual(viaJson(output), input), {
      fieldtag: ({ text }) => bindForm(model, text),
      'qs + class-transformer': ({ text }) => plainToInstance(formModel, qs.parse(text)),
    }),
    ...checkedBy<Form>((output, { text }) => assert.deepEqual(viaJson(output), qs.parse(text)), {
      'picoquery (parse only)': ({ text }) => picoquery.parse(text, parseOptions),
    }),
  ];
  return race('bindForm', name, forms, contestants, [
    { peer: 'qs + class-transformer', must: 7 },
    { peer: 'picoquery (parse only)', aim: 3 },
  ]);
}
