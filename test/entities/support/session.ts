import { decode, mapTo, partial, patch, type Change, type PatchOptions } from 'fieldtag';
import { expect } from 'vitest';
import { bookDto } from './dtos.js';
import { type Library } from './library.js';
import { sentDuring, writesIn } from './rows.js';

/** How a request's body reaches the entity. */
export interface Route {
  name: string;
  tagged: boolean;
  /** The body is decoded into a DTO first. */
  decoded: boolean;
  /** It runs every scenario. The others run those that have a part of each, and the properties. */
  isMain: boolean;
}

export const TAGGED: Route[] = [
  { name: 'with @field', tagged: true, decoded: false, isMain: true },
  { name: 'with @field, from its partial', tagged: true, decoded: true, isMain: false },
];
export const UNTAGGED: Route[] = [
  { name: 'untagged, from a DTO', tagged: false, decoded: true, isMain: true },
  { name: 'untagged, as a DTO', tagged: false, decoded: false, isMain: false },
];

/** One library, patched by one route. */
export function sessionOf(library: Library, route: Route) {
  const Model: new () => object = route.tagged ? library.declared : bookDto(library.key);
  const Changes = partial(Model);
  const governed = route.tagged ? {} : { as: Model };

  function apply(book: object, body: unknown, options?: PatchOptions) {
    return route.decoded
      ? patch(book, decode(Changes, body), options)
      : patch(book, body, { ...governed, ...options });
  }

  const sentBy = (action: () => unknown) => sentDuring(library.statements, action);
  const { changed } = library;

  return {
    ...library,
    /** The class whose fields govern the book. */
    Model,
    /** The option that says so, where the book itself does not. */
    governed,
    patch: (book: object, body: unknown, options?: PatchOptions) =>
      apply(book, body, options) as Change[],
    /** The book as an instance of that class, which is what a page or a response is made from. */
    shown: (book: object): object => (route.tagged ? book : mapTo(Model, book)),
    sentBy,

    async stored(save: () => Promise<unknown>) {
      await save();
      return changed();
    },

    async expectNoWrite(save: () => Promise<unknown>) {
      expect(writesIn(await sentBy(save))).toEqual([]);
      expect(await changed()).toEqual({});
    },
  };
}

export type Session = ReturnType<typeof sessionOf>;
