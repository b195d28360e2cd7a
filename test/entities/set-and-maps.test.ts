import { field, patch, set, t } from 'fieldtag';
import { Mongoose, Schema } from 'mongoose';
import { Column, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

test('set on a child by its index does not clear the way back to its parent', () => {
  @Entity()
  class Page {
    @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id = 1;
    @Column('text') @field(String) text = 'a';
    @Column('int') @field(t.int, { optional: true }) albumId?: number;
    @ManyToOne('Album', 'pages') @JoinColumn() album?: object;
  }
  @Entity()
  class Album {
    @PrimaryGeneratedColumn() id = 7;
    @OneToMany(() => Page, 'album') @field([Page]) pages = [
      Object.assign(new Page(), { albumId: 7 }),
    ];
  }
  expect(set(new Album(), 'pages[0]', { id: 1, text: 'b' }).pages).toEqual([
    { id: 1, text: 'b', albumId: 7 },
  ]);
});

test.each(['a.b', '$x', '__proto__'])(
  'a Mongoose map cannot have the key %s, which is an issue',
  (key) => {
    class Scores {
      @field(t.record(Number)) scores!: Record<string, number>;
    }
    const Board = new Mongoose().model('Board', new Schema({ scores: { type: Map, of: Number } }));
    for (const board of [Board.hydrate({ scores: { a: 1 } }), Board.hydrate({})]) {
      const faults = [`invalid_value scores.${key}`];
      expect(faultsOf(() => patch(board, { scores: { [key]: 1 } }, { as: Scores }))).toEqual(
        faults,
      );
      expect(faultsOf(() => set(board, ['scores', key], 1, { as: Scores }))).toEqual(faults);
      expect(board.isModified()).toBe(false);
    }
  },
);
