import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import * as mappedTypes from '@nestjs/mapped-types';
import {
  ApiHideProperty,
  ApiOkResponse,
  ApiProperty,
  ApiPropertyOptional,
  ApiQuery,
  ApiSchema,
  IntersectionType,
  OmitType,
  PartialType,
  PickType,
  SwaggerModule,
} from '@nestjs/swagger';
import { Exclude, Transform } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { decode, encode, field, model, omit, partial, pick, standardSchema, t } from 'fieldtag';
import 'fieldtag/nest';
import { describe, expect, test } from 'vitest';
import { reachableModels } from '../../src/schema/reachable.js';
import { DEFAULT_VIEW } from '../../src/schema/view.js';
import { instances } from '../support/models.js';
import { documentOf, misfits } from './support/nest-openapi.js';

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const text = { type: 'string' };

function returning(type: any) {
  @Controller()
  class Results {
    @Get() @ApiOkResponse({ type }) get() {}
  }
  return Results;
}
const componentsOf = async (type: any) => (await documentOf(returning(type))).components.schemas;
const componentOf = async (type: any) => (await componentsOf(type))[type.name];

class Address {
  @field('post_code', String) @v.Matches(/^\d{4}$/) postCode!: string;
  @field(String) country = 'NO';
}

@model({ naming: 'snake_case' })
class User {
  @field(t.int, { readOnly: true }) id!: number;
  @ApiProperty({ example: 'Jo Li' }) @field(String) @v.Length(2, 40) fullName!: string;
  @field(String, { writeOnly: true }) passWord = 'hunter2';
  @field(t.enum(['admin', 'guest']), { description: 'What they may do' }) role = 'guest';
  @field(Date, { nullable: true }) lastSeen!: Date | null;
  @field(Address, { optional: true }) address?: Address;
  @field(() => User, { nullable: true, optional: true }) boss?: object | null;
  @field([() => Team]) @v.ArrayMaxSize(3) teams!: object[];
  @field(Number) @v.IsPositive() rate = 1;
  @field(String) get initial(): string {
    return this.fullName[0]!;
  }
}
// Declared while `Team` is not.
class UpdateUser extends PartialType(OmitType(User, ['id'])) {}
class Team {
  @field(t.record(User)) byRole!: Record<string, User>;
}

test('a class is described in outside names, with all that its fields say', async () => {
  const { User: user, Address: address, Team: team } = await componentsOf(User);
  expect(user).toEqual({
    type: 'object',
    properties: {
      id: { type: 'integer', readOnly: true },
      full_name: { ...text, minLength: 2, maxLength: 40, example: 'Jo Li' },
      pass_word: { ...text, writeOnly: true },
      role: {
        ...text,
        enum: ['admin', 'guest'],
        description: 'What they may do',
        default: 'guest',
      },
      last_seen: { ...text, format: 'date-time', nullable: true },
      address: ref('Address'),
      boss: { type: 'object', nullable: true, allOf: [ref('User')] },
      teams: { type: 'array', items: ref('Team'), maxItems: 3 },
      rate: { type: 'number', minimum: 0, exclusiveMinimum: true, default: 1 },
      initial: { ...text, readOnly: true },
    },
    required: ['id', 'full_name', 'last_seen', 'teams'],
  });
  expect(address.properties.post_code).toEqual({ ...text, pattern: '^\\d{4}$' });
  expect(team).toEqual({
    type: 'object',
    properties: { byRole: { type: 'object', additionalProperties: ref('User') } },
    required: ['byRole'],
  });
});

test('flatten, path, tuples, unions and untyped values', async () => {
  class Place {
    @field(Address, { flatten: true }) address!: Address;
    @field(Number, { path: 'geo.lat' }) lat!: number;
    @field(Number, { path: 'geo.alt', readOnly: true, optional: true }) alt?: number;
    @field(t.tuple(String, t.int), { aliases: ['couple'] }) pair!: [string, number];
    @field(t.union(String, [Address]), { optional: true }) either?: string | Address[];
    @field(t.unknown, { optional: true }) extra?: unknown;
    @field(File, { optional: true }) photo?: File;
  }
  expect(await componentOf(Place)).toEqual({
    type: 'object',
    properties: {
      post_code: { ...text, pattern: '^\\d{4}$' },
      country: { ...text, default: 'NO' },
      geo: {
        type: 'object',
        properties: { lat: { type: 'number' }, alt: { type: 'number', readOnly: true } },
        required: ['lat'],
      },
      pair: {
        type: 'array',
        items: { anyOf: [text, { type: 'integer' }] },
        minItems: 2,
        maxItems: 2,
      },
      either: { anyOf: [text, { type: 'array', items: ref('Address') }] },
      extra: { anyOf: [{}] },
      photo: { ...text, format: 'binary' },
    },
    required: ['post_code', 'geo', 'pair'],
  });
});

test('a tagged union has a discriminator, whether or not a variant declares the tag', async () => {
  @ApiSchema({ name: 'Leaf' })
  class TextBlock {
    @field(t.enum(['text'])) kind = 'text' as const;
  }
  class Group {
    @field([t.tagged('kind', { text: TextBlock, group: () => Group })]) blocks!: object[];
  }
  const document = await documentOf(returning(Group));
  const { items } = document.components.schemas.Group.properties.blocks;
  expect(items.oneOf[0]).toEqual(ref('Leaf'));
  expect(items.discriminator).toEqual({
    propertyName: 'kind',
    mapping: { text: ref('Leaf').$ref, group: ref('Group').$ref },
  });
  const group = { blocks: [{ kind: 'group', blocks: [{ kind: 'text' }] }] };
  expect(misfits(document, ref('Group'), encode(decode(Group, group)))).toEqual([]);
  expect(misfits(document, ref('Group'), { blocks: [{ kind: 'x', blocks: [] }] })).not.toEqual([]);
});

test('a ref field is its key in a request, and may be the whole object in a response', async () => {
  @model({ key: 'id' })
  class Author {
    @field(t.int, { readOnly: true }) id!: number;
  }
  class Book {
    @field(Author, { ref: true }) author!: Author;
  }
  const id = { type: 'integer' };
  expect((await componentOf(Book)).properties.author.anyOf).toEqual([
    id,
    { type: 'object', properties: { id }, required: ['id'] },
    { readOnly: true, allOf: [ref('Author')] },
  ]);
});

test('what random models write fits their valid documents', async () => {
  await fc.assert(
    fc.asyncProperty(instances, async ({ type, first }) => {
      // Components go by name, which generated classes share.
      reachableModels({ kind: 'model', model: type }, DEFAULT_VIEW, 'output').forEach(
        (each, index) => Object.defineProperty(each, 'name', { value: `Model${index}` }),
      );
      const document = await documentOf(returning(type));
      // Formats have no room for the year 10000.
      const written = JSON.parse(JSON.stringify(encode(first)));
      expect(misfits(document, ref(type.name), written, false)).toEqual([]);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 10) },
  );
});

describe('derived classes', () => {
  const outline = async (type: any) => {
    const { properties, required } = await componentOf(type);
    return [Object.keys(properties).join(' '), required?.join(' '), properties.full_name?.example];
  };
  const ALL = 'full_name pass_word role last_seen address boss teams rate';

  test('of pick, omit and partial', async () => {
    class Picked extends pick(User, ['fullName', 'role']) {}
    class Changes extends partial(omit(User, ['id'])) {}
    expect(await outline(Picked)).toEqual(['full_name role', 'full_name', 'Jo Li']);
    expect(await outline(Changes)).toEqual([ALL, undefined, 'Jo Li']);
    expect((await componentsOf(Changes)).PartialAddress).toEqual({
      type: 'object',
      properties: { post_code: expect.anything(), country: text },
    });
  });

  test('of mapped types, declared with their source or long after it', async () => {
    class Late extends PartialType(OmitType(User, ['id'])) {}
    class Plain extends mappedTypes.PartialType(mappedTypes.OmitType(User, ['id'])) {}
    for (const type of [UpdateUser, Late, Plain]) {
      expect(await outline(type)).toEqual([`${ALL} initial`, undefined, 'Jo Li']);
    }
    class Both extends IntersectionType(PickType(User, ['fullName']), Address) {}
    expect(await outline(Both)).toEqual([
      'full_name post_code country',
      'full_name post_code',
      'Jo Li',
    ]);
  });

  test('two picks from one class are two components', async () => {
    class Pair {
      @field(pick(Address, ['country'])) from!: object;
      @field(pick(Address, ['postCode'])) to!: object;
    }
    expect(await componentsOf(Pair)).toMatchObject({
      PickAddressCountry: { properties: { country: text } },
      PickAddressPostCode: { properties: { post_code: text } },
    });
  });

  test('a mapped type gains no field from a document', async () => {
    await componentOf(Team);
    class Changes extends PartialType(Team) {}
    expect(Object.keys((await componentOf(Changes)).properties)).toEqual(['byRole']);
  });

  test('a subclass shows what it adds, and not what it hides', async () => {
    class Bare extends Address {}
    class Hiding extends Address {
      @Exclude() override country = 'NO';
      @v.IsInt() floor!: number;
    }
    expect(await outline(Bare)).toEqual(['post_code country', 'post_code', undefined]);
    expect(await outline(Hiding)).toEqual(['post_code floor', 'post_code floor', undefined]);
  });
});

test('a query or a route lists the parameters that the pipe reads', async () => {
  class Search {
    @field(t.int, { readOnly: true }) total!: number;
    @ApiProperty({ type: 'string' }) @field(String, { readOnly: true }) cursor!: string;
    @field(String, { tags: { form: 'q' }, description: 'Words' }) @v.MinLength(2) text!: string;
    @field(t.int) @v.Max(50) size = 20;
    @field([t.enum(['a', 'b'])], { optional: true, separator: ',' }) kinds?: ('a' | 'b')[];
    @field(t.record(Address), { optional: true }) near?: Record<string, Address>;
  }
  class Route {
    @field('team_id', t.int) teamId!: number;
  }
  @Controller()
  class Searches {
    @Get(':team_id')
    @ApiQuery({ name: 'size', description: 'Per page', required: false })
    find(@Param() route: Route, @Query() search: Search) {
      return [route, search];
    }
  }
  const { paths } = await documentOf(Searches);
  const query = { in: 'query', required: false };
  expect(paths['/{team_id}'].get.parameters).toEqual([
    { name: 'team_id', in: 'path', required: true, schema: { type: 'integer' } },
    {
      name: 'q',
      in: 'query',
      required: true,
      description: 'Words',
      schema: { ...text, minLength: 2 },
    },
    {
      name: 'size',
      ...query,
      description: 'Per page',
      schema: { type: 'integer', maximum: 50, default: 20 },
    },
    { name: 'kinds', ...query, schema: { type: 'array', items: { ...text, enum: ['a', 'b'] } } },
    {
      name: 'near',
      ...query,
      style: 'deepObject',
      explode: true,
      schema: {
        type: 'object',
        additionalProperties: expect.objectContaining({ required: ['post_code'] }),
      },
    },
  ]);
});

test('@ApiProperty is kept, but never publishes a name that the pipe would refuse', async () => {
  class Note {
    @ApiProperty({ name: 'wrong', description: 'Short', maxLength: 9 })
    @field('head', String)
    title!: string;
    @ApiPropertyOptional() @field(t.int) stars!: number;
    @ApiProperty({ enum: ['a', 'b'], enumName: 'Kind' })
    @field('the_kind', t.enum(['a', 'b']))
    kind!: 'a' | 'b';
    @ApiProperty({ type: 'integer' })
    @Transform(({ value }) => value.getTime(), { toPlainOnly: true })
    @field(Date, { readOnly: true })
    at!: Date;
    @ApiProperty() @field(String, { groups: ['staff'] }) remark!: string;
    @field(String, { groups: ['staff'] }) verdict!: string;
    @ApiHideProperty() @field(String) trace = '';
    @ApiProperty() stray!: string;
  }
  const { Note: note, Kind: kind } = await componentsOf(Note);
  expect(note).toEqual({
    type: 'object',
    properties: {
      head: { ...text, description: 'Short', maxLength: 9 },
      stars: { type: 'integer' },
      the_kind: { allOf: [ref('Kind')] },
      at: { type: 'integer', readOnly: true },
      remark: text,
    },
    required: ['head', 'the_kind', 'at'],
  });
  expect(kind).toEqual({ ...text, enum: ['a', 'b'] });
});

test("the CLI plugin's metadata gives descriptions, and no names or defaults", async () => {
  class Base {
    revision = 1;
  }
  class Login extends Base {
    @field('user_name', String) userName!: string;
    @field(String, { writeOnly: true }) password = 'hunter2';
    stray?: string;
  }
  class Renewal extends PartialType(Login) {}
  const loaded = {
    Base: { revision: { required: true, type: () => Number } },
    Login: {
      userName: { required: true, type: () => String, description: 'Who' },
      password: { required: true, type: () => String, default: 'hunter2' },
      stray: { required: false, type: () => String },
    },
    Renewal: {},
  };
  await SwaggerModule.loadPluginMetadata(async () => ({
    '@nestjs/swagger': { models: [[Promise.resolve({ Base, Login, Renewal }), loaded]] },
  }));
  for (const type of [Login, Renewal]) {
    const nullable = type === Renewal ? { nullable: true } : {};
    expect((await componentOf(type)).properties).toEqual({
      user_name: { ...text, description: 'Who', ...nullable },
      password: { ...text, writeOnly: true, ...nullable },
    });
  }
});

test("a grouped field's default is not published", async () => {
  class Staff {
    @ApiProperty({ default: 'secret' }) @field(String, { groups: ['admin'] }) grade = 'secret';
  }
  expect(JSON.stringify(await componentOf(Staff))).not.toContain('secret');
});

test('no secret is published', async () => {
  class Keys {
    @field(String) token = 'secret 1';
  }
  class Settings {
    @field(String) @Exclude({ toPlainOnly: true }) password = 'secret 2';
    @field(Keys, { writeOnly: true }) keys = new Keys();
    @field(Keys, { writeOnly: true, flatten: true }) flat = new Keys();
    @field(String, { writeOnly: true }) @v.Equals('secret 3') invitation!: string;
    @field(String) @Transform(() => '***', { toPlainOnly: true }) masked = 'secret 4';
  }
  @Controller()
  class Options {
    @Post() save(@Body() body: Settings, @Query() query: Settings) {
      return [body, query];
    }
  }
  const published = JSON.stringify(await documentOf(Options));
  expect(published).toContain('invitation');
  expect(published).not.toContain('secret');
});

test('a class with no @field is left to Swagger, and refers to one that has', async () => {
  class Envelope {
    @ApiProperty({ type: [Address] }) @v.IsArray() items!: Address[];
    @v.IsInt() undocumented!: number;
  }
  const { Envelope: envelope, Address: address } = await componentsOf(Envelope);
  expect(envelope.properties).toEqual({ items: { type: 'array', items: ref('Address') } });
  expect(address.required).toEqual(['post_code']);
});

test('Standard Schemas describe a request and a response side by side', async () => {
  @Controller()
  class Users {
    @Post()
    @ApiOkResponse({ standardSchema: standardSchema(User, { io: 'output' }) })
    create(@Body({ schema: standardSchema(User) }) user: unknown) {
      return user;
    }
  }
  const { UserInput, UserOutput } = (await documentOf(Users)).components.schemas;
  expect(
    [UserInput, UserOutput].map(({ properties }) => [!!properties.id, !!properties.pass_word]),
  ).toEqual([
    [false, true],
    [true, false],
  ]);
});
