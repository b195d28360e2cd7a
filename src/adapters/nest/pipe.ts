import { ValidationPipe, type ArgumentMetadata, type ValidationPipeOptions } from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import { readerOf } from '../../codec/read/readers.js';
import { MappingError } from '../../errors/mapping-error.js';
import { run } from '../../errors/run.js';
import type { Options } from '../../options.js';
import { bindFrom, VIEWS, type Origin } from '../../request/bind-from.js';
import { unsupportedType, type Payload } from '../../request/parse-body.js';
import { factsOf, isModel } from '../../schema/facts.js';
import { resolveType } from '../../schema/resolve-type.js';
import type { Settings, View } from '../../schema/view.js';
import { isBag } from '../../support/objects.js';
import { attachedForm } from '../http/fastify-multipart.js';
import { bodyKind } from '../http/headers.js';
import { withUploads } from '../http/multer.js';
import { statusOf } from '../http/problem.js';
import { formRequestOf, watchRequests } from './form-requests.js';
import { toHttpException } from './http-exception.js';
import { takesFile } from './takes-file.js';
import { refuseOptions, strategyOf } from './transform-options.js';
import { isUnparsed } from './unparsed-bodies.js';
import { toValidationErrors } from './validation-errors.js';

/** The options of `ValidationPipe`, and those of this library that have no counterpart there. */
export interface FieldtagPipeOptions
  extends
    ValidationPipeOptions,
    Pick<Options, 'tag' | 'unknown' | 'coerce' | 'timeZone' | 'limits'> {}

const SINGLE_VALUES: unknown[] = [String, Number, Boolean, Date, BigInt];

/**
 * Takes the place of `ValidationPipe`, with the same options and the same error bodies. JSON is read
 * strictly; queries, route parameters and forms are converted by the declared types.
 *
 * @example
 * app.useGlobalPipes(new FieldtagPipe({ whitelist: true }));
 */
export class FieldtagPipe extends ValidationPipe {
  private readonly views: Record<Origin, View>;
  private readonly callOptions: Options;
  private readonly convertsSingleValues: boolean;

  constructor(options: FieldtagPipeOptions = {}) {
    const { tag, unknown, coerce, timeZone, limits, ...nestOptions } = options;
    super(nestOptions);
    const { transformOptions } = nestOptions;
    refuseOptions(nestOptions, ['dismissDefaultMessages'], 'FieldtagPipe');
    refuseOptions(transformOptions, ['excludePrefixes'], 'FieldtagPipe');
    const settings = settingsOf(nestOptions);
    const { json, form, query } = VIEWS;
    const coercesJson = coerce ?? transformOptions?.enableImplicitConversion;
    this.views = {
      json: json.with(settings).adjust({ tag, unknown, coerce: coercesJson }),
      form: form.with(settings).adjust({ tag, unknown }),
      query: query.with(settings).adjust({ tag, unknown }),
    };
    this.callOptions = { timeZone, limits };
    this.convertsSingleValues = nestOptions.transform !== false;
    watchRequests();
  }

  /** Binds one argument of a handler. What is no model or simple value is left to `ValidationPipe`. */
  override async transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    const type = (this.expectedType ?? metadata.metatype) as Class | undefined;
    const isSkipped = metadata.type === 'custom' && !this.validateCustomDecorators;
    const given = isUnparsed(value) ? undefined : value;
    if (typeof type !== 'function' || isSkipped) return given;
    try {
      if (SINGLE_VALUES.includes(type) && isText(metadata) && metadata.data !== undefined) {
        return this.convertsSingleValues ? this.convert(value, type) : value;
      }
      if (!isBoundAs(type, value)) return await super.transform(given, metadata);
      const { from, input } = await this.payloadOf(value, type, metadata);
      return await bindFrom(from, type, input, this.callOptions, this.views);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      if (statusOf(error) !== 400) throw toHttpException(error);
      const argument = { name: metadata.data ?? metadata.type, value };
      throw await this.exceptionFactory(
        toValidationErrors(error.issues, argument, this.validatorOptions),
      );
    }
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
    const request = metadata.type === 'body' ? formRequestOf(input, metadata.data) : undefined;
    if (!request) return { from: 'json', input };
    if (request.body !== input || bodyKind(request) !== 'multipart') return { from: 'form', input };
    const type = resolveType(model, 'FieldtagPipe');
    const form = await withUploads(request, (name) => takesFile(type, name, this.views.form));
    return { from: 'form', input: form === input ? await attachedForm(input) : form };
  }

  /** A missing value stays `undefined`, for a default or a later pipe to deal with. */
  private convert(value: unknown, type: Class): unknown {
    if (value === undefined) return undefined;
    return run(
      readerOf(resolveType(type, 'FieldtagPipe'), this.views.query),
      value,
      this.callOptions,
    );
  }
}

function isText({ type }: ArgumentMetadata): boolean {
  return type === 'query' || type === 'param';
}

/**
 * In `@Param('id', UserById) user: User`, the class describes what a later pipe returns. So a class
 * that has nothing to check, such as an entity with one `@Exclude`, lets a bare value through.
 */
function isBoundAs(type: Class, value: unknown): boolean {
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
    strategy: strategyOf(transformOptions, 'FieldtagPipe'),
    validator: {
      groups,
      always,
      strictGroups,
      whitelist,
      skipUndefined: skipMissingProperties || options.skipUndefinedProperties,
      skipNull: skipMissingProperties || options.skipNullProperties,
    },
  };
}
