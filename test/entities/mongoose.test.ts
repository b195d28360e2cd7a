import { getModelForClass, prop, type Ref } from '@typegoose/typegoose';
import { Min } from 'class-validator';
import {
  clone,
  decode,
  diff,
  encode,
  field,
  mapTo,
  partial,
  patch,
  SchemaError,
  set,
  t,
  unset,
} from 'fieldtag';
import { Schema, Types, model } from 'mongoose';
import { beforeEach, describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import type { Relink } from './support/by-hand.js';
import { printedFor, requestOf } from './support/handlers.js';
import { mongoInMemory } from './support/mongo.js';
import { mongooseLibrary, plainModels, typegooseModels } from './support/mongoose.js';
import { UNTAGGED } from './support/session.js';
import { describeLibrary } from './support/suite.js';

const relink: Relink = (book) => {
  book.shelf = 2;
  book.chapters.splice(0, 1);
  book.chapters.push({ name: 'New' });
  book.tags = [2, 3];
};

describe('Typegoose', () => {
  describeLibrary(
    (tagged) => mongooseLibrary((connection) => typegooseModels(connection, tagged)),
    relink,
  );
});

describe('plain schemas', () => {
  describeLibrary(() => mongooseLibrary(plainModels), relink, UNTAGGED);
});

const hex = (digit: number) => String(digit).repeat(24);
const id = (digit: number) => new Types.ObjectId(hex(digit));

/** The update that a save would send, with ids as text, less the step of the version key. */
const updateOf = (document: { $getChanges(): object }) =>
  JSON.parse(JSON.stringify({ ...document.$getChanges(), $inc: undefined }));

describe('a Typegoose class with ObjectId keys', () => {
  const objectId = t.custom({
    decode: (text: string) => Types.ObjectId.createFromHexString(text),
    encode: (value) => value.toHexString(),
  });

  class Team {
    @field('id', objectId, { readOnly: true }) _id!: Types.ObjectId;
    @prop({ type: String, default: 'unnamed' }) @field(String) name!: string;
  }

  class Phone {
    @field('id', objectId, { readOnly: true }) _id!: Types.ObjectId;
    @prop({ type: String }) @field(String) number!: string;
  }

  class Limit {
    @prop({ type: Number }) @field(t.int) @Min(0) daily!: number;
  }

  class User {
    @field('id', objectId, { readOnly: true }) _id!: Types.ObjectId;
    @prop({ type: String }) @field(String, { optional: true }) nickname?: string;
    @prop({ type: String }) @field(String, { nullable: true }) city!: string | null;
    @prop({ type: String }) @field(String, { readOnly: true }) role!: string;
    @prop({ ref: () => Team }) @field(Team, { ref: true }) team!: Ref<Team>;
    @prop({ type: () => Limit, _id: false }) @field(Limit) limit!: Limit;
    @prop({ type: () => [String] }) @field([String]) aliases!: string[];

    @prop({ type: String, set: (text: string) => `hash(${text})`, get: (text: string) => text })
    @field(String, { writeOnly: true })
    password!: string;

    @prop({ type: () => [Phone] })
    @field([Phone], { mergeBy: '_id' })
    phones!: Types.DocumentArray<Phone>;

    @prop({ type: () => Number })
    @field(t.map(String, t.int))
    scores!: Types.Map<number>;
  }

  getModelForClass(Team);
  const Users = getModelForClass(User);

  const load = () =>
    Users.hydrate({
      _id: id(1),
      nickname: 'Jo',
      city: 'Oslo',
      role: 'member',
      password: 'hash(old)',
      team: id(2),
      limit: { daily: 5 },
      aliases: ['j'],
      phones: [
        { _id: id(4), number: '44' },
        { _id: id(5), number: '55' },
      ],
      scores: { chess: 1, go: 2 },
    });

  test.each<[object, object]>([
    [
      { nickname: null, city: null },
      { $unset: { nickname: 1 }, $set: { city: null } },
    ],
    [{ role: 'admin' }, {}],
    [{ password: 'new' }, { $set: { password: 'hash(new)' } }],
    [{ team: hex(2) }, {}],
    [{ team: hex(3) }, { $set: { team: hex(3) } }],
    [{ limit: { daily: 6 } }, { $set: { 'limit.daily': 6 } }],
    [{ aliases: ['j'] }, {}],
    [{ aliases: ['j', 'k'] }, { $set: { aliases: ['j', 'k'] } }],
    [{ phones: [{ id: hex(5), number: '56' }] }, { $set: { 'phones.1.number': '56' } }],
    [{ scores: { chess: 1 } }, {}],
    [
      { scores: { chess: 3, go: null } },
      { $set: { 'scores.chess': 3 }, $unset: { 'scores.go': 1 } },
    ],
  ])('%j sends %j', (body, update) => {
    const user = load();
    const changes = patch(user, body);
    expect(updateOf(user)).toEqual(update);
    expect(changes.length > 0).toBe(Object.keys(update).length > 0);
  });

  test('null for a path that is not set is no change', () => {
    const user = Users.hydrate({ _id: id(1), aliases: [], phones: [] });
    expect([patch(user, { nickname: null, city: null }), updateOf(user)]).toEqual([[], {}]);
  });

  test('sync stores the given order, and a new subdocument gets a key of its own', () => {
    const user = load();
    patch(user, { phones: [{ id: hex(5) }, { number: '66' }, { id: hex(4) }] }, { arrays: 'sync' });
    expect(updateOf(user).$set.phones).toEqual([
      { _id: hex(5), number: '55' },
      { _id: expect.stringMatching(/^[\da-f]{24}$/), number: '66' },
      { _id: hex(4), number: '44' },
    ]);
  });

  test('a map stays the same object, under set and unset too', () => {
    const user = load();
    const { scores } = user;
    patch(user, { scores: { bridge: 7 } });
    set(user, 'scores.chess', 3);
    unset(user, 'scores.go');
    expect(user.scores).toBe(scores);
    expect(updateOf(user)).toEqual({
      $set: { 'scores.bridge': 7, 'scores.chess': 3 },
      $unset: { 'scores.go': 1 },
    });
  });

  test('a refusal and a clone mark nothing, and run no setter', () => {
    const user = load();
    const body = {
      password: 'new',
      scores: { go: 3 },
      phones: [{ number: '66' }],
      limit: { daily: -1 },
    };
    expect(faultsOf(() => patch(user, body))).toEqual(['constraint limit.daily']);
    expect(clone(user).password).toBe('hash(old)');
    expect([updateOf(user), user.isModified()]).toEqual([{}, false]);
  });

  test("the class's fields govern encode, set and diff", () => {
    const user = load();
    expect(encode(user)).toEqual({
      id: hex(1),
      nickname: 'Jo',
      city: 'Oslo',
      role: 'member',
      team: hex(2),
      limit: { daily: 5 },
      aliases: ['j'],
      phones: [
        { id: hex(4), number: '44' },
        { id: hex(5), number: '55' },
      ],
      scores: { chess: 1, go: 2 },
    });
    expect(faultsOf(() => set(user, 'role', 'admin'))).toHaveLength(1);

    patch(user, { password: 'new', team: hex(3), scores: { go: 3 } });
    expect(diff(load(), user)).toEqual({ team: hex(3), scores: { go: 3 } });
  });

  test('mapTo reads the `id` that Mongoose adds', () => {
    class UserView {
      @field(String) id!: string;
      @field(t.record(t.int)) scores!: Record<string, number>;
    }
    expect(mapTo(UserView, load())).toEqual({ id: hex(1), scores: { chess: 1, go: 2 } });
  });
});

describe('a plain schema', () => {
  const Shop = model(
    'Shop',
    new Schema({
      address: { street: String, city: String },
      hours: { type: Map, of: new Schema({ from: Number, to: Number }, { _id: false }) },
      staff: [new Schema({ name: String, extra: Schema.Types.Mixed })],
    }),
  );

  class Address {
    @field(String) street!: string;
    @field(String, { nullable: true }) city!: string | null;
  }
  class Hours {
    @field(t.int) from!: number;
    @field(t.int) to!: number;
  }
  class Person {
    @field(String, { readOnly: true }) id!: string;
    @field(String) name!: string;
    @field(t.unknown) extra!: unknown;
  }
  class ShopDto {
    @field(Address) address!: Address;
    @field(t.record(Hours)) hours!: Record<string, Hours>;
    @field([Person], { mergeBy: 'id' }) staff!: Person[];
  }

  const load = () =>
    Shop.hydrate({
      _id: id(1),
      address: { street: 'Quay 1', city: 'Bergen' },
      hours: { monday: { from: 9, to: 17 } },
      staff: [{ _id: id(2), name: 'Ann', extra: { keys: 1 } }],
    });

  test.each<[object, object]>([
    [{ address: { street: 'Quay 9' } }, { $set: { 'address.street': 'Quay 9' } }],
    [{ address: { city: null } }, { $set: { 'address.city': null } }],
    [{ hours: { monday: { to: 18 } } }, { $set: { 'hours.monday.to': 18 } }],
    [{ hours: { friday: { from: 9, to: 12 } } }, { $set: { 'hours.friday': { from: 9, to: 12 } } }],
    [{ staff: [{ id: hex(2), name: 'Anna' }] }, { $set: { 'staff.0.name': 'Anna' } }],
    [{ staff: [{ id: hex(2), extra: { keys: 2 } }] }, { $set: { 'staff.0.extra': { keys: 2 } } }],
  ])('%j sends %j', (body, update) => {
    const [fromDto, asDto] = [load(), load()];
    patch(fromDto, decode(partial(ShopDto), body));
    patch(asDto, body, { as: ShopDto });
    expect([updateOf(fromDto), updateOf(asDto)]).toEqual([update, update]);
  });
});

describe('children in a collection of their own, behind a virtual', () => {
  const reviews = [
    { _id: id(2), film: id(1), stars: 2 },
    { _id: id(3), film: id(1), stars: 3 },
  ];
  const mongo = mongoInMemory({ films: [{ _id: id(1) }], reviews });
  const virtuals = {
    reviews: { options: { ref: 'Review', localField: '_id', foreignField: 'film' } },
  };
  const Film = mongo.connection.model<any>('Film', new Schema({}, { virtuals }));
  const Review = mongo.connection.model(
    'Review',
    new Schema({ film: Schema.Types.ObjectId, stars: Number }, { versionKey: false }),
  );
  [Film, Review].forEach(mongo.serve);
  beforeEach(mongo.reset);

  class ReviewDto {
    @field(String, { readOnly: true }) id!: string;
    @field(t.int) stars!: number;
  }
  class FilmDto {
    @field([ReviewDto], { mergeBy: 'id' }) reviews!: ReviewDto[];
  }
  const body = { reviews: [{ id: hex(3), stars: 4 }, { stars: 5 }] };

  test('are edited, and a new one points to its holder', async () => {
    const film = await Film.findById(id(1)).populate('reviews');
    const before = clone(film);
    patch(film, body, { as: FilmDto });
    for (const review of film.reviews) await review.save();

    expect(mongo.collections().reviews).toEqual([
      reviews[0],
      { ...reviews[1], stars: 4 },
      { _id: expect.any(Types.ObjectId), film: id(1), stars: 5 },
    ]);
    expect(before.reviews.map(({ stars }: ReviewDto) => stars)).toEqual([2, 3]);
  });

  test('must be populated first', async () => {
    const film = await Film.findById(id(1));
    expect(() => patch(film, body, { as: FilmDto })).toThrow(SchemaError);
  });
});

test('the handler in the docs stores the body, and answers with the book', async () => {
  const authors = [
    { _id: id(1), name: 'Ann' },
    { _id: id(2), name: 'Bob' },
  ];
  const chapters = [
    { _id: id(3), name: 'Ebb', pages: 10 },
    { _id: id(4), name: 'Flow', pages: 20 },
  ];
  const book = { _id: id(5), title: 'Tides', author: id(1), chapters, __v: 0 };
  const mongo = mongoInMemory({ authors, books: [book] });
  const { Authors, Books, patchBook } = await printedFor('mongoose');
  [Authors, Books].forEach(mongo.serve);
  await mongo.reset();

  const body = { author: hex(2), chapters: [{ id: hex(4), pages: 21 }, { name: 'Calm' }] };
  const answer = await (await patchBook(hex(5), requestOf(body))).json();
  const added = {
    _id: new Types.ObjectId(answer.chapters[1].id as string),
    name: 'Calm',
    pages: 1,
  };
  expect(answer.author).toEqual({ id: hex(2), name: 'Bob' });
  expect(mongo.collections()).toEqual({
    authors,
    books: [{ ...book, author: id(2), chapters: [{ ...chapters[1], pages: 21 }, added], __v: 1 }],
  });
});
