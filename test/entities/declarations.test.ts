import type { Collection, Ref } from '@mikro-orm/core';
import type { Ref as DocumentRef } from '@typegoose/typegoose';
import { field, fieldsOf, t } from 'fieldtag';
import type { ObservableMap } from 'mobx';
import type { Types } from 'mongoose';
import { expect, test } from 'vitest';

// `npm run typecheck:all` decides which of these compile.

class Chapter {
  @field(t.int) id!: number;
  @field(String) name!: string;
}

class Toy {
  @field(String) colour!: string;
}

test("@field names what an ORM's wrapper holds", () => {
  class Book {
    @field([Chapter]) collection!: Collection<Chapter>;
    @field([Chapter]) subdocuments!: Types.DocumentArray<Chapter>;
    @field([String]) array!: Types.Array<string>;
    @field(() => Chapter) ref!: Ref<Chapter>;
    @field(() => Chapter) optionalRef?: Ref<Chapter> | null;
    @field(() => Chapter) documentRef!: DocumentRef<Chapter>;
    @field([() => Chapter]) documentRefs!: DocumentRef<Chapter>[];
    @field(() => Chapter) lazy!: Promise<Chapter | null>;
    @field([Chapter]) lazyList!: Promise<Chapter[]>;
    @field(t.map(String, Number)) map!: Types.Map<number>;
    @field(t.record(Number)) record!: Types.Map<number>;
    @field(t.map(String, Number)) observedMap!: ObservableMap<string, number>;
    @field(t.record(Number)) observedRecord!: ObservableMap<string, number>;
  }
  expect(fieldsOf(Book)).toHaveLength(13);
});

test('a wrapper of something else is a compile error only', () => {
  class Book {
    // @ts-expect-error A toy is no chapter.
    @field([Chapter]) collection!: Collection<Toy>;
    // @ts-expect-error A toy is no chapter.
    @field(Chapter) ref!: Ref<Toy>;
    // @ts-expect-error A toy is no chapter.
    @field(Chapter) documentRef!: DocumentRef<Toy>;
    // @ts-expect-error A number is no text.
    @field(t.record(String)) observed!: ObservableMap<string, number>;
    // @ts-expect-error A record is read as a plain object.
    @field(t.record(Number)) map!: Map<string, number>;
  }
  expect(fieldsOf(Book)).toHaveLength(5);
});
