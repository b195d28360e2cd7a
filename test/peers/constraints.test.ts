import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import {
  attempt,
  bindForm,
  bindQuery,
  decode,
  field,
  omit,
  partial,
  patch,
  pick,
  SchemaError,
  set,
  standardSchema,
  t,
  unset,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';

const namesOf = (action: () => unknown) =>
  issuesOf(action).map(({ path, constraint, code }) => `${constraint ?? code} ${path.join('.')}`);

class Tag {
  @field('text', String) @v.MinLength(2) label!: string;
}
class Post {
  @field(String) @v.IsEmail() author!: string;
  @field(t.int) @v.Min(1) min = 1;
  @field(t.int)
  @v.ValidateBy({
    name: 'notBelowMin',
    validator: { validate: (max, args) => max >= (args!.object as Post).min },
  })
  max = 9;
  @field([Tag]) @v.ArrayMaxSize(1) tags: Tag[] = [];
  @field(String, { optional: true }) @v.IsUrl() link?: string;
  @field(String, { groups: ['admin'] }) state = 'draft';
}
const post = () => decode(Post, { author: 'a@example.com', tags: [{ text: 'ab' }] });

describe('beside @field', () => {
  test('type issues and constraint issues come together, and nested ones need no @ValidateNested', () => {
    const input = { author: 'x', min: 'y', tags: [{ text: 'a' }, { text: 'bc' }] };
    expect(namesOf(() => decode(Post, input))).toEqual([
      'isEmail author',
      'invalid_type min',
      'notBelowMin max',
      'arrayMaxSize tags',
      'minLength tags.0.text',
    ]);
    expect(issuesOf(() => bindForm(Post, 'author=x'))).toEqual([
      {
        code: 'constraint',
        constraint: 'isEmail',
        path: ['author'],
        message: 'author must be an email',
      },
    ]);
  });

  test('a missing field is required once, and validate: false skips constraints', () => {
    expect(namesOf(() => decode(Post, {}))).toEqual(['required author']);
    expect(decode(Post, { author: 'x' }, { validate: false }).author).toBe('x');
  });

  test("a group that is meant for fields does not switch the others' constraints off", () => {
    expect(namesOf(() => decode(Post, { author: 'x' }, { groups: ['admin'] }))).toEqual([
      'isEmail author',
    ]);
  });

  test('pick, omit and partial keep constraints', () => {
    for (const derived of [pick(Post, ['author']), omit(Post, ['link']), partial(Post)]) {
      expect(namesOf(() => decode(derived, { author: 'x' }))).toEqual(['isEmail author']);
    }
    expect(namesOf(() => decode(partial(Post), { tags: [{}, { text: '' }] }))).toEqual([
      'arrayMaxSize tags',
      'minLength tags.1.text',
    ]);
  });

  test('a false @ValidateIf waives presence and any number of nested constraints', () => {
    class Payment {
      @field(Boolean) card!: boolean;
      @field([Tag]) @v.ValidateIf(({ card }) => card) tags!: Tag[];
    }
    expect(decode(Payment, { card: false }).tags).toBeUndefined();
    expect(decode(Payment, { card: false, tags: Array(500).fill({ text: '' }) }).tags).toHaveLength(
      500,
    );
    expect(
      issuesOf(() => decode(Payment, { card: true, tags: Array(500).fill({ text: '' }) })),
    ).toHaveLength(100);
    expect(namesOf(() => decode(Payment, { card: true }))).toEqual(['required tags']);
  });

  test('input that makes a built-in validator throw fails it', () => {
    class Odd {
      @v.IsEmail() mail!: string;
      @v.IsNumber({ maxDecimalPlaces: 2 }) price!: number;
    }
    expect(namesOf(() => decode(Odd, { mail: '\ud800@example.com', price: 1e-7 }))).toEqual([
      'isEmail mail',
      'isNumber price',
    ]);
  });
});

describe('patch and set', () => {
  test("run the changed fields' constraints against the patched state", () => {
    const target = post();
    expect(namesOf(() => patch(target, { min: 5, max: 4 }))).toEqual(['notBelowMin max']);
    expect(namesOf(() => set(target, 'tags[0].text', 'a'))).toEqual(['minLength tags.0.text']);
    expect(namesOf(() => set(target, 'tags[1]', { text: 'cd' }))).toEqual(['arrayMaxSize tags']);
    expect(target).toStrictEqual(post());
    expect(unset(target, 'tags[0]')).toBe(true);
  });

  test("leave other fields' alone, unless asked for all", () => {
    const target = Object.assign(post(), { author: 'legacy' });
    target.tags[0]!.label = '';
    expect(patch(target, { min: 10 })).toHaveLength(1);
    expect(namesOf(() => patch(target, { min: 11 }, { validate: 'all' }))).toEqual([
      'isEmail author',
      'notBelowMin max',
      'minLength tags.0.text',
    ]);
    expect(target.min).toBe(10);
  });
});

describe('custom constraints', () => {
  @v.ValidatorConstraint({ name: 'isFree', async: true })
  class IsFree {
    constructor(private readonly taken = ['taken']) {}
    async validate(name: string) {
      if (name === 'down') throw new Error('database is down');
      return !this.taken.includes(name);
    }
    defaultMessage() {
      return '$property is taken';
    }
  }
  class Signup {
    @field(String) @v.Validate(IsFree) name!: string;
  }

  test('an async one is awaited, with its path, however many there are', async () => {
    const names = [...Array(300).fill('free'), 'taken'].map((name) => ({ name }));
    const { error } = await attempt(() => decode([Signup], names, { async: true }));
    expect(error!.issues).toEqual([
      { code: 'constraint', constraint: 'isFree', path: [300, 'name'], message: 'name is taken' },
    ]);
    expect(await standardSchema(Signup)['~standard'].validate({ name: 'free' })).toEqual({
      value: { name: 'free' },
    });
    await expect(decode(Signup, { name: 'down' }, { async: true })).rejects.toThrow(
      'database is down',
    );
  });

  test('an async one without async: true is a SchemaError, declared so or not', () => {
    class Sneaky {
      @v.ValidateBy({ name: 'later', validator: { validate: async () => true } }) name!: string;
    }
    for (const type of [Signup, Sneaky])
      expect(() => decode(type, { name: 'a' })).toThrow(SchemaError);
  });

  test('an async patch touches nothing until the answer is in', async () => {
    const signup = Object.assign(new Signup(), { name: 'old' });
    const pending = patch(signup, { name: 'new' }, { async: true });
    expect(signup.name).toBe('old');
    await pending;
    await expect(patch(signup, { name: 'taken' }, { async: true })).rejects.toThrow('is taken');
    expect(signup.name).toBe('new');
  });

  test('useContainer supplies the instance, even after first use', async () => {
    await decode(Signup, { name: 'mine' }, { async: true });
    v.useContainer(
      { get: (type: unknown) => (type === IsFree ? new IsFree(['mine']) : undefined) },
      { fallback: true },
    );
    await expect(decode(Signup, { name: 'mine' }, { async: true })).rejects.toThrow('is taken');
    v.useContainer(undefined as any);
  });

  test('one that could never run is a SchemaError', () => {
    class Unregistered {
      validate = () => false;
    }
    class Dto {
      @v.Validate(Unregistered) name!: string;
    }
    class Untyped {
      @v.ValidateNested({ each: true }) tags!: Tag[];
    }
    expect(() => decode(Dto, {})).toThrow('@ValidatorConstraint');
    expect(() => decode(Untyped, {})).toThrow('@Type');
  });
});

describe('a DTO with no @field', () => {
  class Create {
    @v.IsString() title!: string;
    @v.IsOptional() @v.IsBoolean() pinned?: boolean | null;
    @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
    @v.IsOptional() @v.IsDateString() day?: Date;
    @v.IsIn(['draft', 'live']) state: string = 'draft';
    @v.IsOptional() @v.ValidateNested() @Type(() => Tag) tag?: Tag;
  }

  test('gets its types from its constraints where the compiler gives none or a wrong one', () => {
    expect(bindQuery(Create, 'title=a&pinned=false&ids=1&day=2031-03-04&other=1')).toEqual({
      title: 'a',
      pinned: false,
      ids: [1],
      day: '2031-03-04',
      state: 'draft',
    });
  });

  test('is patched with its own messages', () => {
    const target = decode(Create, { title: 'a' });
    expect(namesOf(() => patch(target, { title: null, pinned: 1 }))).toEqual([
      'isString title',
      'isBoolean pinned',
    ]);
  });

  test('works through @nestjs/mapped-types, whose copied defaults are no changes', () => {
    class Update extends PartialType(Create) {}
    const stored = decode(Create, { title: 'a', state: 'live' });
    expect(patch(stored, decode(Update, { title: 'b' }))).toEqual([
      { path: ['title'], from: 'a', to: 'b' },
    ]);
    expect(patch(stored, decode(Update, { state: 'draft' }))).toHaveLength(1);
    expect(namesOf(() => decode(PickType(Create, ['title']), {}))).toEqual(['isString title']);
    expect(namesOf(() => decode(OmitType(Create, ['title']), { tag: { text: '' } }))).toEqual([
      'minLength tag.text',
    ]);
  });

  test('mapped types keep what @field said', () => {
    class Entity {
      @field(t.int, { readOnly: true }) id!: number;
      @field('created_at', Date) created!: Date;
    }
    const Both = PartialType(IntersectionType(Entity, Tag));
    expect(decode(Both, { id: 1, created_at: '2031-03-04', text: 'ab' })).toEqual({
      created: new Date('2031-03-04'),
      label: 'ab',
    });
    expect(faultsOf(() => decode(PickType(Entity, ['created']), {}))).toEqual([
      'required created_at',
    ]);
  });

  test('lends its fields to an entity that has constraints on some columns only', () => {
    class Entity {
      @v.MinLength(2) title = 'aa';
      state = 'live';
    }
    const entity = new Entity();
    expect(namesOf(() => patch(entity, decode(Create, { title: 'b' })))).toEqual([
      'minLength title',
    ]);
    patch(entity, decode(Create, { title: 'bb' }));
    expect(entity).toEqual({ title: 'bb', state: 'draft' });
  });
});
