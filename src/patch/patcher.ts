import { isDictionary } from '../codec/read/dictionaries.js';
import { asBag } from '../codec/read/locate.js';
import { tagIn, withoutTag } from '../codec/read/tagged.js';
import { variantFor } from '../codec/write/unions.js';
import type { Draft } from '../copy/draft.js';
import type { Context } from '../errors/context.js';
import { classOf, modelOf } from '../schema/facts.js';
import type { TaggedType, Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isMap, isObject, type Bag } from '../support/objects.js';
import { patchDictionary } from './dictionaries.js';
import { givenValues, instanceView, lendingView } from './dto.js';
import { mergedAs } from './mergeable.js';
import type { PatchState } from './patch-state.js';
import { governingModel, patchModel } from './models.js';
import { patchPlain } from './plain.js';

/** Sends each pair of a held value and its changes to the part that merges their kind. */
export class Patcher implements PatchState {
  readonly ignoresNulls: boolean;

  constructor(
    readonly context: Context,
    readonly replacesLists: boolean,
    private readonly callView: View,
  ) {
    this.ignoresNulls = callView.settings.patching === 'ignoring nulls';
  }

  merge(
    declared: Type,
    current: unknown,
    raw: unknown,
    parent: Draft,
    key: unknown,
    view: View,
    depth: number,
  ): boolean {
    if (!isObject(current) || !isDictionary(raw)) return false;
    if (declared.kind === 'unknown') {
      // A `Money` is one value, whichever side it is on.
      const isWhole = (classOf(raw) && !isMap(raw) && !modelOf(raw)) || !isDictionary(current);
      if (!isWhole) this.mergeUntyped(parent.child(key, current), raw, view, depth);
      return !isWhole;
    }
    const type = mergedAs(declared, current);
    if (!type) return false;
    const draft = parent.child(key, current);
    if (type.kind === 'tagged') return this.mergeVariant(type, draft, asBag(raw)!, view, depth);
    if (type.kind === 'model') {
      const model = governingModel(current, type.model);
      patchModel(this, model, draft, asBag(raw)!, this.viewFor(current, view), depth);
    } else if (type.kind === 'record' || type.kind === 'map') {
      patchDictionary(this, type, draft, raw, view, depth);
    } else this.mergeUntyped(draft, raw, view, depth);
    return true;
  }

  /** With no declared type, the target's own class decides; else the DTO's; else RFC 7396. */
  mergeUntyped(draft: Draft, changes: object, view: View, depth: number): void {
    const { target } = draft;
    const model = modelOf(target);
    const dto = model ? undefined : modelOf(changes);
    if (model) patchModel(this, model, draft, asBag(changes)!, this.viewFor(target, view), depth);
    else if (!dto) patchPlain(this, draft, changes, view, depth);
    else if (isMap(target))
      patchPlain(this, draft, givenValues(changes as Bag, dto, view), view, depth);
    else patchModel(this, dto, draft, changes as Bag, lendingView(view), depth);
  }

  /** A model's own constraints run even inside a target that borrows its fields from a DTO. */
  private viewFor(target: object, view: View): View {
    const isLent = view !== this.callView && view === lendingView(this.callView);
    return isLent && modelOf(target) ? instanceView(this.callView) : view;
  }

  private mergeVariant(
    type: TaggedType,
    draft: Draft,
    changes: Bag,
    view: View,
    depth: number,
  ): boolean {
    const [heldTag, variant = type.fallback!] = variantFor(type, draft.target) ?? [];
    const tag = tagIn(changes, type, view);
    if (tag !== undefined && tag !== heldTag) return false;
    const model = governingModel(draft.target, variant);
    patchModel(this, model, draft, withoutTag(changes, type, model, view), view, depth);
    return true;
  }
}
