import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { attempt, type Attempt } from '../errors/attempt.js';
import type { Issue } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';
import { reworded } from '../errors/reword.js';
import { bindIn, FORM_VIEW, type FormInput } from '../form/bind.js';
import { isPairs } from '../form/binder.js';
import type { Async, Options } from '../options.js';
import type { Path } from '../path/path.js';
import { bindFrom, VIEWS } from '../request/bind-from.js';
import { parseBody, type Payload } from '../request/parse-body.js';
import { classOf, modelOf } from '../schema/facts.js';
import { resolveType } from '../schema/resolve-type.js';
import type { Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isBag, isObject, isPromise, tagOf } from '../support/objects.js';
import type { FormControl } from './control.js';
import { readInstance } from './from-instance.js';
import { readSubmission } from './from-submission.js';
import { byName, Page, type Fault } from './page.js';
import type { FormValues } from './sheet.js';
import { noteWholeValues } from './whole-values.js';

/** All that a page needs to show a form. Its functions need no `this`. */
export interface FormState<T> {
  /** The bound instance, if the source was a valid submission. */
  readonly data: T | undefined;
  /** Why a submission was refused. */
  readonly error: MappingError | undefined;
  /** The text of each input, by its name. Hidden fields, files and unknown keys are left out. */
  readonly values: FormValues;
  /** The messages of each input, by its name. The whole form's are under `''`. */
  readonly errors: Record<string, string[]>;
  /** The input at a path, which may be written in properties or in the form's names. */
  readonly control: (path: Path) => FormControl;
  /** The path of each row of a list. With `spare`, the list ends in at least that many blank rows. */
  readonly rows: (path: Path, options?: { spare?: number }) => string[];
  /** The same form, refused for more reasons: messages by path, or the error of a `patch` with its `data`. */
  readonly withErrors: (
    errors: MappingError | Record<string, string | readonly string[]>,
  ) => FormState<T>;
  /** Only `values` and `errors`, as `data` may hold a password. */
  readonly toJSON: () => Pick<FormState<T>, 'values' | 'errors'>;
}

type Source = FormInput | null | undefined;
/** Only `any` fits this, such as Express's `req.body`, which must not be taken for a `Request`. */
type Untyped = { readonly untyped: never };
type Model<T> = abstract new (...parameters: never[]) => T;

const STATE_VIEWS = {
  ...VIEWS,
  // The client picks the content type, so JSON must not reach a field that forms leave out.
  json: VIEWS.json.with({ tag: 'form', inForm: true }),
  form: FORM_VIEW.with({
    textDefaults: { blank: 'absent', lineBreaks: 'lf' },
    isFormState: true,
  }),
};

/**
 * The state of a form: empty, showing an instance to edit, or showing a submission with its errors.
 * It never throws for bad input. By default a blank is absent, and line breaks are LF.
 *
 * @example
 * const form = await formState(Order, request, { timeZone: 'Europe/Oslo' });
 * if (form.data) await save(form.data);
 * else render(form.control('items[0].qty')); // { name, type, value, errors, min, … }
 */
export function formState<T extends object>(
  model: Model<T>,
  source: Untyped,
  options?: Options & { async?: false },
): FormState<T>;
export function formState<T extends object>(
  model: Model<T>,
  source: Request,
  options?: Options,
): Promise<FormState<T>>;
export function formState<T extends object>(
  model: Model<T>,
  source: Source,
  options: Options & Async,
): Promise<FormState<T>>;
export function formState<T extends object>(
  model: Model<T>,
  source?: Source,
  options?: Options & { async?: false },
): FormState<T>;
export function formState<T extends object>(
  model: Model<T>,
  source?: Source,
  options?: Options,
): FormState<T> | Promise<FormState<T>>;
export function formState(
  model: Model<object>,
  source?: Source,
  options: Options = {},
): FormState<unknown> | Promise<FormState<unknown>> {
  const type = resolveType(model, 'formState');
  if (type.kind !== 'model' || isPromise(source)) {
    throw new SchemaError(
      'formState takes (Class, source?): a model class, and no promise that lacks its await',
    );
  }
  if (isRequest(source)) return ofRequest(type, source, options);
  if (source === undefined || source === null || isInstance(source)) {
    const view = STATE_VIEWS.form.adjust(options);
    const names = namesIn(view);
    const sheet = readInstance(type.model, (source as object | null) ?? undefined, names, options);
    const state = stateOf(
      new Page(type, names, { sheet, view, timeZone: options.timeZone }),
      undefined,
      undefined,
      [],
    );
    return options.async ? Promise.resolve(state) : state;
  }
  const payload = { from: 'form', input: source } as const;
  const bound: Attempt<unknown> | Promise<Attempt<unknown>> = attempt(() =>
    bindIn(STATE_VIEWS.form, type.model, source, options),
  );
  const finish = (result: Attempt<unknown>): FormState<unknown> =>
    ofSubmission(type, payload, result, options);
  return isPromise(bound) ? bound.then(finish) : finish(bound);
}

async function ofRequest(
  type: Type & { model: Class },
  request: Request,
  options: Options,
): Promise<FormState<unknown>> {
  let payload: Payload = { from: 'form', input: '' };
  const result = await attempt(async () => {
    const isQuery = request.method === 'GET' || request.method === 'HEAD';
    payload = isQuery
      ? { from: 'form', input: new URL(request.url).search }
      : await parseBody(request, options.limits).catch((error: unknown) => {
          throw reworded(error, options.message);
        });
    return await bindFrom(payload.from, type.model, payload.input, options, STATE_VIEWS);
  });
  return ofSubmission(type, payload, result, options);
}

function ofSubmission(
  type: Type,
  { from, input }: Payload,
  { data, error }: Attempt<unknown>,
  options: Options,
): FormState<unknown> {
  const view = STATE_VIEWS.form.adjust(options);
  const names = namesIn(view);
  if (from === 'form') noteWholeValues({ value: data, type }, view);
  const issues = error?.issues ?? [];
  const isTooLarge = issues.some(({ limit }) => limit !== undefined && limit !== 'issues');
  const { sheet, strays } = readSubmission(
    type,
    isTooLarge ? '' : input,
    from === 'json',
    names,
    options,
  );
  const page = new Page(type, names, { sheet, view, timeZone: options.timeZone }, strays);
  return stateOf(
    page,
    data,
    error,
    issues.map((issue) => page.faultOf(issue)),
  );
}

function stateOf(
  page: Page,
  data: unknown,
  error: MappingError | undefined,
  faults: readonly Fault[],
): FormState<unknown> {
  const { values } = page.form.sheet;
  const errors = byName(faults);
  return {
    data,
    error,
    values,
    errors,
    control: (path) => page.control(path, faults),
    rows: (path, options) => page.rows(path, options?.spare ?? 0),
    withErrors(more) {
      const added =
        more instanceof MappingError
          ? more.issues.map((issue) => [issue, page.faultOfData(issue)] as const)
          : faultsIn(more, page);
      if (added.length === 0) return stateOf(page, data, error, faults);
      const issues = [...(error?.issues ?? []), ...added.map(([issue]) => issue)];
      return stateOf(page, undefined, new MappingError(issues), [
        ...faults,
        ...added.map(([, fault]) => fault),
      ]);
    },
    toJSON: () => ({ values, errors }),
  };
}

function faultsIn(
  messages: Record<string, string | readonly string[]>,
  page: Page,
): [Issue, Fault][] {
  return Object.entries(messages).flatMap(([path, texts]) => {
    const place = page.placeOf(path, 'withErrors');
    return [texts]
      .flat()
      .map((message): [Issue, Fault] => [
        { code: 'invalid_value', path: [...place.keys], message },
        page.faultAt(place, message),
      ]);
  });
}

/** A form shows `readOnly` fields too, so their names and types must be known. */
function namesIn(view: View): View {
  return view.adjust({ trusted: true, validate: false });
}

/** A plain object is what a body parser made. */
function isInstance(source: FormInput): boolean {
  return !!modelOf(source) || (isBag(source) && !!classOf(source) && !isPairs(source));
}

/** A framework may have its own class of request, but no parser's object has such methods. */
function isRequest(source: unknown): source is Request {
  return (
    isObject(source) &&
    (tagOf(source) === 'Request' || typeof (source as Request).formData === 'function')
  );
}
