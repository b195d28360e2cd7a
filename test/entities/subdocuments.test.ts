import { getModelForClass, prop, PropType } from '@typegoose/typegoose';
import { encode, field, mergeInto, model, patch, set, t } from 'fieldtag';
import { Schema } from 'mongoose';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { mongoInMemory } from './support/mongo.js';

const mongo = mongoInMemory({ boards: [{ _id: 1, lists: [] }] });
const card = new Schema({ name: String }, { _id: false });
const Board = mongo.connection.model(
  'Board',
  new Schema(
    {
      _id: Number,
      lists: [new Schema({ name: String, cards: [card] }, { _id: false })],
      links: Object,
      icon: Buffer,
      labels: { type: Map, of: [String] },
      rows: [],
      cfg: { limits: { type: Map, of: Number } },
    },
    {
      virtuals: {
        social: {
          get() {
            return this.links.social;
          },
          set(social) {
            this.links = { ...this.links, social };
          },
        },
      },
    },
  ),
);
mongo.serve(Board);

class CardDto {
  @field(String) name!: string;
}
class ListDto extends CardDto {
  @field([CardDto], { mergeBy: 'name' }) cards: CardDto[] = [];
}
class BoardDto {
  @field([ListDto], { mergeBy: 'name' }) lists!: ListDto[];
  @field(t.record(t.record(t.int))) cfg!: object;
}
const LIST = { name: 'a', cards: [{ name: 'b' }] };

test.each<[string, (board: object) => unknown]>([
  ['a patch', (board) => patch(board, { lists: [LIST] }, { as: BoardDto })],
  ['sync', (board) => patch(board, { lists: [LIST] }, { as: BoardDto, arrays: 'sync' })],
  ['set', (board) => set(board, 'lists[0]', LIST, { as: BoardDto })],
])('a subdocument that %s adds can be edited after its save', async (_, add) => {
  await mongo.reset();
  const board = (await Board.findById(1))!;
  add(board);
  const list = board.lists[0]!;
  expect([list.parent() === board, list.cards[0]!.ownerDocument() === board]).toEqual([true, true]);
  await board.save();
  list.name = 'c';
  list.cards[0]!.name = 'd';
  await board.save();
  expect(mongo.collections().boards![0]!.lists).toEqual([{ name: 'c', cards: [{ name: 'd' }] }]);
});

test('a key that a map in a group cannot have is an issue', () => {
  const board = Board.hydrate({ _id: 1, cfg: { limits: { a: 1 } } });
  const change = () => patch(board, { cfg: { limits: { 'a.b': 2 } } }, { as: BoardDto });
  expect(faultsOf(change)).toEqual(['invalid_value cfg.limits.a.b']);
});

test("an untagged document's map of subdocuments keeps their hidden fields", () => {
  class Server {
    @prop({ type: String }) @field(String) host!: string;
    @prop({ type: String }) @field(String, { writeOnly: true }) key!: string;
  }
  class Fleet {
    @prop({ type: () => Server }, PropType.MAP) servers!: Map<string, Server>;
  }
  const fleet = getModelForClass(Fleet).hydrate({ servers: { a: { host: 'h', key: 'SECRET' } } });
  expect(encode(fleet)).toEqual({ servers: { a: { host: 'h' } } });
  expect(JSON.stringify(patch({}, { fleet }))).not.toContain('SECRET');
});

test('a URL, a set and bytes are stored in forms that BSON has', async () => {
  class Links {
    @field(URL) home!: URL;
    @field(t.set(String)) tags!: Set<string>;
  }
  class Dto {
    @field(Links) links!: Links;
    @field(Uint8Array) icon!: Uint8Array;
  }
  await mongo.reset();
  const board = (await Board.findById(1))!;
  const links = { home: 'https://example.org/', tags: ['a'] };
  patch(board, { links, icon: 'eHl6' }, { as: Dto });
  await board.save();
  expect(mongo.collections().boards![0]!.links).toEqual(links);
  expect(String((await Board.findById(1))!.icon)).toBe('xyz');
});

test("a map's new list is stored whole though it is appended to", async () => {
  await mongo.reset();
  await Board.updateOne({ _id: 1 }, { labels: { a: ['old'] } });
  const board = (await Board.findById(1))!;
  set(board, 'labels.b[0]', 'x');
  set(board, 'labels.b[1]', 'y');
  await board.save();
  expect(mongo.collections().boards![0]!.labels).toEqual({ a: ['old'], b: ['x', 'y'] });
});

test('a DTO whose key is id names new subdocuments, and the documents that they refer to', async () => {
  const by = { type: Schema.Types.ObjectId, ref: 'Board' };
  const Log = mongo.connection.model(
    'Log',
    new Schema({ notes: [{ by }], byName: { type: Map, of: new Schema({ by }) }, last: { by } }),
  );
  @model({ key: 'id' })
  class UserDto {
    @field(String, { readOnly: true }) id!: string;
  }
  class Signed {
    @field(UserDto, { ref: true }) by!: UserDto;
  }
  class NoteDto extends Signed {
    @field(String) id!: string;
  }
  class LogDto {
    @field([NoteDto], { mergeBy: 'id' }) notes!: NoteDto[];
    @field(t.record(Signed)) byName!: object;
    @field(Signed) last!: Signed;
  }
  const [id, signed] = ['1'.repeat(24), { by: '2'.repeat(24) }];
  const log = Log.hydrate({ notes: [] });
  patch(log, { notes: [{ id, ...signed }], byName: { a: signed }, last: signed }, { as: LogDto });
  patch(log, { notes: [{ id: 'temporary', ...signed }] }, { as: LogDto });
  await log.validate();
  expect(JSON.parse(JSON.stringify(log))).toMatchObject({
    notes: [{ _id: id, ...signed }, signed],
    byName: { a: signed },
    last: signed,
  });
});

test('a Mixed list stores an edit and a new item together', async () => {
  await mongo.reset();
  await Board.updateOne({ _id: 1 }, { rows: [{ n: 1 }] });
  const board = (await Board.findById(1))!;
  set(board, 'rows[0].n', 2);
  set(board, 'rows[1]', { n: 3 });
  await board.save();
  expect(mongo.collections().boards![0]!.rows).toEqual([{ n: 2 }, { n: 3 }]);
});

test.each([patch, mergeInto])('an edit through a virtual is stored by %o', async (change: any) => {
  await mongo.reset();
  await Board.updateOne({ _id: 1 }, { links: { social: { a: 1 } } });
  const board = (await Board.findById(1))!;
  change(board, { social: { b: 2 } });
  await board.save();
  expect(mongo.collections().boards![0]!.links).toEqual({ social: { a: 1, b: 2 } });
});
