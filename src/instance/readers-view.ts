import { DEFAULT_VIEW, type View } from '../schema/view.js';

/** The view of whoever reads what a call in this view gives. */
export function readersView({ settings: { groups, trusted } }: View): View {
  return DEFAULT_VIEW.adjust({ groups, trusted });
}
