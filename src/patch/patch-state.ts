import type { Draft } from '../copy/draft.js';
import type { Context } from '../errors/context.js';
import type { Type } from '../schema/type.js';
import type { View } from '../schema/view.js';

/** The state of one `patch` call, as its parts for models, collections and plain data share it. */
export interface PatchState {
  readonly context: Context;
  readonly ignoresNulls: boolean;
  readonly replacesLists: boolean;
  /**
   * Plans the merge of `raw` into `current`, which stands under `key` of `parent`.
   * Returns `false`, having done nothing, if `raw` is to replace it instead.
   */
  merge(
    type: Type,
    current: unknown,
    raw: unknown,
    parent: Draft,
    key: unknown,
    view: View,
    depth: number,
  ): boolean;
}
