import type { TypeSpec } from '../../decorators/type-spec.js';
import { decodeStep } from '../codec/decode.js';
import { runEagerly } from '../errors/run.js';
import { bindStep, FORM_VIEW, QUERY_VIEW } from '../form/bind.js';
import type { Options } from '../options.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';

/** Where input came from, which decides whether it is decoded or bound. */
export type Origin = 'json' | 'form' | 'query';

export const VIEWS: Readonly<Record<Origin, View>> = {
  json: DEFAULT_VIEW,
  form: FORM_VIEW,
  query: QUERY_VIEW,
};

/** Reads input as its origin asks. The result is a promise only if an async constraint ran. */
export function bindFrom(
  from: Origin,
  type: TypeSpec,
  input: unknown,
  options: Options | undefined,
  views = VIEWS,
): unknown {
  const step = (from === 'json' ? decodeStep : bindStep)(views[from], type, options);
  return runEagerly(step, input, options);
}
