import assert from 'node:assert/strict';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { toJsonSchema } from 'fieldtag';
import { law } from '../support/generator/law.js';

const ajv = new Ajv2020({
  ownProperties: true,
  validateFormats: false,
  validateSchema: false,
  code: { optimize: false },
});

for (const io of ['input', 'output'] as const) {
  law(
    `the ${io} schema takes every valid ${io}`,
    (s) => {
      const view = s.view();
      const schema = s.noted('schema', toJsonSchema(s.Class, { ...view, io, unknown: 'ignore' }));
      const accepts = ajv.compile(schema);
      ajv.removeSchema(schema);
      for (const label of ['first', 'second']) {
        const dice = io === 'input' ? s.dice.at(`${label} spelling`) : undefined;
        assert.ok(
          accepts(s.outside(s.instance(label), { ...view, side: io, dice })),
          ajv.errorsText(accepts.errors),
        );
      }
    },
    { share: 0.3 },
  );
}
