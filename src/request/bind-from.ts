import type { TypeSpec } from '../../decorators/type-spec.js';
import { decodeStep } from '../codec/decode.js';
import { withMemoryLimit } from '../codec/read/weight.js';
import { withResolved } from '../codec/resolving.js';
import { runEagerly, type Step } from '../errors/run.js';
import { bindStep, FORM_VIEW, QUERY_VIEW } from '../form/bind.js';
import type { Options } from '../options.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isPromise } from '../support/objects.js';

/** Where input came from, which decides whether it is decoded or bound. */
export type Origin = 'json' | 'form' | 'query';

export const VIEWS: Readonly<Record<Origin, View>> = {
  json: DEFAULT_VIEW,
  form: FORM_VIEW,
  query: QUERY_VIEW,
};

/** Reads input as its origin asks. The result is a promise only if a constraint or `resolve` gave one. */
export function bindFrom(
  from: Origin,
  type: TypeSpec,
  input: unknown,
  options: Options | undefined,
  views = VIEWS,
): unknown {
  const stepFor = (settled: Options | undefined): Step =>
    from === 'json'
      ? withMemoryLimit(decodeStep(views.json, type, settled))
      : bindStep(views[from], type, settled);
  const bind = (settled: Options | undefined): unknown =>
    runEagerly(stepFor(settled), input, settled);
  const settled = options && withResolved(stepFor, input, options);
  return isPromise(settled) ? settled.then(bind) : bind(settled);
}
