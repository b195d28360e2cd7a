import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { Exclude, Transform } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import {
  attempt,
  decode,
  encode,
  field,
  model,
  SchemaError,
  standardSchema,
  t,
  toJsonSchema,
} from 'fieldtag';
import { expect, test } from 'vitest';
import { expectValid, misfits } from '../frameworks/support/nest-openapi.js';
import { damaged, instances } from '../support/models.js';

const compile = (schema: object) =>
  addFormats(new Ajv2020({ strictTypes: true, ownProperties: true })).compile(schema);
const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

function expectSameVerdict(type: any, input: unknown, options = {}) {
  const accepts = compile(toJsonSchema(type, options));
  expect(accepts(input)).toBe(attempt(() => decode(type, input, options)).success);
}

test('Ajv accepts and refuses what decode does, for random models', () => {
  const cases = instances.chain(({ type, first }) => {
    const valid = viaJson(encode(first));
    return fc.tuple(
      fc.constant(type),
      fc.array(damaged(valid), { minLength: 5 }).map((list) => viaJson([valid, ...list])),
    );
  });
  fc.assert(
    fc.property(
      cases,
      fc.constantFrom('ignore' as const, 'error' as const),
      ([type, inputs], unknown) => {
        const schema = toJsonSchema(type, { unknown });
        // JSON Schema cannot look inside a delimited text, and its `uri` is not the URL standard's.
        fc.pre(!/"uri"|"array".*\{"type":"string"\}\]/.test(JSON.stringify(schema)));
        const accepts = compile(schema);
        for (const input of inputs)
          expect([input, accepts(input)]).toEqual([
            input,
            attempt(() => decode(type, input, { unknown })).success,
          ]);
      },
    ),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 3) },
  );
});

class Page {
  @field(t.int) size!: number;
  @field(t.int) number = 1;
}
class Comment {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String, { aliases: ['body'], description: 'What was said' })
  @v.Length(2, 4)
  @v.Matches(/^a/)
  text!: string;
  @field(String, { writeOnly: true, optional: true }) @v.IsEmail() email?: string;
  @field([t.int]) @v.ArrayMaxSize(2) @v.ArrayUnique() @v.Min(1, { each: true }) votes: number[] =
    [];
  @field(Page, { flatten: true, optional: true }) page?: Page;
  @field([() => Comment]) replies: Comment[] = [];
  @v.IsOptional() @v.IsIn(['a', 'b']) mood?: string;
  @v.IsOptional() @v.IsPositive() @v.IsInt() stars?: number;
}

test.each([
  { text: 'ab' },
  { body: 'ab' },
  {},
  { text: 'a' },
  { text: 'bb' },
  { text: 'abcde' },
  { text: 'ab', id: 'x' },
  { text: 'ab', email: 'x' },
  { text: 'ab', email: 'a@example.com' },
  { text: 'ab', votes: [1, 2] },
  { text: 'ab', votes: [0] },
  { text: 'ab', votes: [1, 1] },
  { text: 'ab', votes: [1, 2, 3] },
  { text: 'ab', number: 2 },
  { text: 'ab', size: 2 },
  { text: 'ab', mood: null },
  { text: 'ab', mood: 'c' },
  { text: 'ab', stars: 1.5 },
  { text: 'ab', stars: 0 },
  { text: 'ab', stars: 1 },
])('a recursive model with constraints: %j', (comment) => {
  for (const unknown of ['ignore', 'error']) {
    expectSameVerdict(Comment, comment, { unknown });
    expectSameVerdict([Comment], [{ text: 'ab', replies: [{ text: 'ab', replies: [comment] }] }], {
      unknown,
    });
  }
});

test('input and output differ as readOnly, writeOnly and defaults say', () => {
  const [input, output] = (['input', 'output'] as const).map(
    (io) => toJsonSchema(Comment, { io }) as any,
  );
  expect(input.$schema).toBe('https://json-schema.org/draft/2020-12/schema');
  expect(input.properties).toMatchObject({
    text: { description: 'What was said' },
    number: { default: 1 },
    email: {},
  });
  expect([input.properties.id, output.properties.email, output.properties.body]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(output.required).toEqual(['id', 'text', 'votes', 'replies']);
  expect(
    compile(output)(encode(decode(Comment, { id: 1, text: 'ab', size: 1 }, { trusted: true }))),
  ).toBe(true);
});

test('a Standard Schema validates, binds and describes', () => {
  const { validate, jsonSchema, version, vendor } = standardSchema(Page)['~standard'];
  expect([version, vendor]).toEqual([1, 'fieldtag']);
  expect(validate({ size: '1' })).toMatchObject({
    issues: [{ path: ['size'], message: expect.any(String) }],
  });
  expect(standardSchema(Page, { from: 'query' })['~standard'].validate({ size: '1' })).toEqual({
    value: { size: 1, number: 1 },
  });
  expect(jsonSchema.input({ target: 'draft-2020-12' })).toEqual(toJsonSchema(Page));
  expect(() => jsonSchema.output({ target: 'draft-03' })).toThrow(SchemaError);

  const draft7 = standardSchema(t.tuple(Page, Page))['~standard'].jsonSchema.input({
    target: 'draft-07',
  });
  const accepts = new Ajv().compile(draft7);
  expect([accepts([{ size: 1 }, { size: 2 }]), accepts([{ size: 1 }, {}])]).toEqual([true, false]);
});

test('no schema shows a value that output keeps back', () => {
  class Keys {
    @field(String) token = 'secret 1';
  }
  class Settings {
    @field(String) host = 'localhost';
    @v.IsString() @Exclude({ toPlainOnly: true }) password = 'secret 2';
    @field([Keys], { writeOnly: true }) keys: Keys[] = [];
    @field(Keys, { writeOnly: true, flatten: true }) flat = new Keys();
    @field(String, { writeOnly: true }) @v.Equals('secret 3') invitation!: string;
    @field(String) @Transform(() => '***', { toPlainOnly: true }) masked = 'secret 4';
  }
  for (const trusted of [false, true]) {
    const shown = JSON.stringify(toJsonSchema(Settings, { trusted }));
    expect(shown).toContain('localhost');
    expect(shown).not.toContain('secret');
  }
});

test('the target openapi-3.0 is valid there, and takes what random models write', async () => {
  const check = async (type: any, value: unknown) => {
    for (const io of ['input', 'output'] as const) {
      const built = standardSchema(type, { unknown: 'error' })['~standard'].jsonSchema[io]({
        target: 'openapi-3.0',
      });
      const { definitions, ...root } = JSON.parse(
        JSON.stringify(built).replaceAll('#/definitions/', '#/components/schemas/'),
      );
      const components = { schemas: { ...definitions, root } };
      const document = {
        openapi: '3.0.0',
        info: { title: '', version: '' },
        paths: {},
        components,
      };
      await expectValid(document);
      if (value) expect(misfits(document, root, viaJson(encode(value)), false)).toEqual([]);
    }
  };
  await check(Comment, undefined);
  await fc.assert(
    fc.asyncProperty(instances, ({ type, first }) => check(type, first)),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 10) },
  );
});

test('a ref field takes its key, and gives the object or only its key', () => {
  @model({ key: 'id' })
  class Author {
    @field('author_id', t.int, { readOnly: true }) @v.Min(1) id!: number;
    @field(String) name!: string;
  }
  class Book {
    @field(Author, { ref: true }) author!: Author;
  }
  for (const author of [2, 0, '2', null, { author_id: 2 }, { author_id: 2, name: 'a' }, {}]) {
    for (const unknown of ['ignore', 'error']) expectSameVerdict(Book, { author }, { unknown });
  }
  const accepts = compile(toJsonSchema(Book, { io: 'output' }));
  const book = decode(Book, { author: 2 });
  expect(accepts(encode(book))).toBe(true);
  book.author = Object.assign(new Author(), { id: 2, name: 'a' });
  expect([accepts(encode(book)), accepts({ author: 2 })]).toEqual([true, false]);
});
