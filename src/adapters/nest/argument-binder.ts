import type { ArgumentMetadata, ValidationError, ValidationPipeOptions } from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import { readerOf } from '../../codec/read/readers.js';
import { MappingError } from '../../errors/mapping-error.js';
import { reworded } from '../../errors/reword.js';
import { run } from '../../errors/run.js';
import type { Options } from '../../options.js';
import { bindFrom, VIEWS, type Origin } from '../../request/bind-from.js';
import { unsupportedType, type Payload } from '../../request/parse-body.js';
import { factsOf, isModel } from '../../schema/facts.js';
import { resolveType } from '../../schema/resolve-type.js';
import type { Settings, View } from '../../schema/view.js';
import { isBag } from '../../support/objects.js';
import { attachedForm } from '../http/fastify-multipart.js';
import { bodyKind, isForm } from '../http/headers.js';
import { withUploads } from '../http/multer.js';
import { statusOf } from '../http/problem.js';
import { requestOf, watchRequests } from './form-requests.js';
import { isResolverArgument } from './graphql.js';
import { toHttpException } from './http-exception.js';
import { takesFile } from './takes-file.js';
import { refuseOptions, strategyOf } from './transform-options.js';
import { isLeftUnread, isUnparsed } from './unparsed-bodies.js';
import { toValidationErrors } from './validation-errors.js';

/** The options of Nest's `ValidationPipe`, and those of this library that have no counterpart there. */
export interface FieldtagPipeOptions
  extends
    ValidationPipeOptions,
    Pick<Options, 'tag' | 'unknown' | 'coerce' | 'timeZone' | 'limits' | 'message'> {}

/** The options that Nest's own pipe is to see. It would pass any that it does not know to class-validator. */
export function nestOptionsOf(options: FieldtagPipeOptions): ValidationPipeOptions {
  const own = ['tag', 'unknown', 'coerce', 'timeZone', 'limits', 'message'];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !own.includes(name)));
}

/** Reads a handler's arguments by this library's rules, for both pipes. */
export class ArgumentBinder {
  private readonly views: Record<Origin, View>;
  private readonly resolverViews: Record<Origin, View>;
  private readonly callOptions: Options;

  constructor(
    private readonly options: FieldtagPipeOptions,
    private readonly exceptionFor: (errors: ValidationError[]) => unknown,
  ) {
    const { tag, unknown, coerce, timeZone, limits, message, transformOptions } = options;
    const settings = settingsOf(options);
    const { json, form, query } = VIEWS;
    const coercesJson = coerce ?? transformOptions?.enableImplicitConversion;
    this.views = {
      json: json.with(settings).adjust({ tag, unknown, coerce: coercesJson }),
      form: form.with(settings).adjust({ tag, unknown }),
      query: query.with(settings).adjust({ tag, unknown }),
    };
    this.resolverViews = { ...this.views, json: this.views.json.with({ propertyNames: true }) };
    this.callOptions = { timeZone, limits, message };
    watchRequests();
  }

  /** Binds a value to a model. */
  async bind(value: unknown, model: Class, metadata: ArgumentMetadata): Promise<unknown> {
    refuseOptions(
      this.options.transformOptions,
      ['excludePrefixes', 'ignoreDecorators', 'targetMaps'],
      model,
    );
    try {
      const { from, input } = await this.payloadOf(value, model, metadata);
      const views = isResolverArgument(input as object) ? this.resolverViews : this.views;
      return await bindFrom(from, model, input, this.callOptions, views);
    } catch (error) {
      throw await this.refusalOf(error, value, metadata);
    }
  }

  /** Converts one parameter. A missing one stays `undefined`, for a default or a later pipe. */
  async convert(value: unknown, type: Class, metadata: ArgumentMetadata): Promise<unknown> {
    if (value === undefined) return undefined;
    try {
      const read = readerOf(resolveType(type, 'FieldtagPipe'), this.views.query);
      return run(read, value, this.callOptions);
    } catch (error) {
      throw await this.refusalOf(error, value, metadata);
    }
  }

  private refusalOf(thrown: unknown, value: unknown, metadata: ArgumentMetadata): unknown {
    const error = reworded(thrown, this.options.message);
    if (!(error instanceof MappingError)) return error;
    if (statusOf(error) !== 400) return toHttpException(error);
    const argument = { name: metadata.data ?? metadata.type, value };
    return this.exceptionFor(toValidationErrors(error.issues, argument, this.options));
  }

  private async payloadOf(
    value: unknown,
    model: Class,
    metadata: ArgumentMetadata,
  ): Promise<Payload> {
    if (isUnparsed(value)) throw unsupportedType();
    const input = value ?? {};
    // Decoding refuses a bare text, which the binders would take for a whole query string.
    if (!isBag(input)) return { from: 'json', input };
    if (isText(metadata)) return { from: 'query', input };
    const request = metadata.type === 'body' ? requestOf(input, metadata.data) : undefined;
    if (request && isLeftUnread(request)) throw unsupportedType();
    if (!request || !isForm(request)) return { from: 'json', input };
    if (request.body !== input || bodyKind(request) !== 'multipart') return { from: 'form', input };
    const type = resolveType(model, 'FieldtagPipe');
    const form = await withUploads(request, (name) => takesFile(type, name, this.views.form));
    return { from: 'form', input: form === input ? await attachedForm(input) : form };
  }
}

export function isText({ type }: ArgumentMetadata): boolean {
  return type === 'query' || type === 'param';
}

/**
 * In `@Param('id', UserById) user: User`, the class describes what a later pipe returns. So a class
 * that has nothing to check, such as an entity with one `@Exclude`, lets a bare value through.
 */
export function isBoundAs(type: Class, value: unknown): boolean {
  if (!isModel(type)) return false;
  if (isBag(value)) return true;
  return [...factsOf(type).values()].some((f) => f.declaration ?? f.validations.length > 0);
}

function settingsOf(options: ValidationPipeOptions): Partial<Settings> {
  const { groups, always, strictGroups, whitelist, skipMissingProperties, transformOptions } =
    options;
  return {
    groups: transformOptions?.groups ?? groups ?? [],
    unknown: whitelist && options.forbidNonWhitelisted ? 'error' : undefined,
    strategy: strategyOf(transformOptions),
    version: transformOptions?.version,
    exposeDefaultValues: transformOptions?.exposeDefaultValues === true,
    implicitConversion: transformOptions?.enableImplicitConversion === true,
    validator: {
      dismissDefaultMessages: options.dismissDefaultMessages,
      groups,
      always,
      strictGroups,
      whitelist,
      skipUndefined: skipMissingProperties || options.skipUndefinedProperties,
      skipNull: skipMissingProperties || options.skipNullProperties,
    },
  };
}
