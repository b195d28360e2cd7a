import {
  PayloadTooLargeException,
  ValidationPipe,
  type ArgumentMetadata,
  type ValidationPipeOptions,
} from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import { MappingError } from '../../errors/mapping-error.js';
import type { Options } from '../../options.js';
import { bindFrom, VIEWS, type Origin } from '../../request/bind-from.js';
import { isModel } from '../../schema/facts.js';
import type { Settings, View } from '../../schema/view.js';
import { readerOf } from '../../codec/read/readers.js';
import { run } from '../../errors/run.js';
import { resolveType } from '../../schema/resolve-type.js';
import { withUploads } from '../http/multer.js';
import { statusOf } from '../http/problem.js';
import { formRequestOf, watchRequests } from './form-requests.js';
import { refuseOptions, strategyOf } from './transform-options.js';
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
  private readonly stopsAtFirstError: boolean;

  constructor(options: FieldtagPipeOptions = {}) {
    super(options);
    const { tag, timeZone, limits, transformOptions } = options;
    refuseOptions(options, ['dismissDefaultMessages'], 'FieldtagPipe');
    refuseOptions(transformOptions, ['excludePrefixes'], 'FieldtagPipe');
    const settings = settingsOf(options);
    const { json, form, query } = VIEWS;
    const coerce = options.coerce ?? transformOptions?.enableImplicitConversion;
    this.views = {
      json: json.with(settings).adjust({ tag, coerce }),
      form: form.with(settings).adjust({ tag }),
      query: query.with(settings).adjust({ tag }),
    };
    this.callOptions = { timeZone, limits };
    this.stopsAtFirstError = options.stopAtFirstError === true;
    watchRequests();
  }

  /** Binds one argument of a handler. What has no model class or simple type passes through. */
  override async transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    const type = (this.expectedType ?? metadata.metatype) as Class | undefined;
    if (
      typeof type !== 'function' ||
      (metadata.type === 'custom' && !this.validateCustomDecorators)
    ) {
      return value;
    }
    const isText = metadata.type === 'query' || metadata.type === 'param';
    try {
      if (!isModel(type)) {
        const isSingle = isText && metadata.data !== undefined && SINGLE_VALUES.includes(type);
        return isSingle ? this.convert(value, type) : value;
      }
      const form = metadata.type === 'body' ? formRequestOf(value) : undefined;
      const input = form ? await withUploads(form) : (value ?? {});
      const from = isText ? 'query' : form ? 'form' : 'json';
      return await bindFrom(from, type, input, this.callOptions, this.views);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      if (statusOf(error) === 413) throw new PayloadTooLargeException([error.message]);
      const name = metadata.data ?? metadata.type;
      throw await this.exceptionFactory(
        toValidationErrors(error.issues, name, this.stopsAtFirstError),
      );
    }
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

function settingsOf(options: FieldtagPipeOptions): Partial<Settings> {
  const { groups, always, strictGroups, whitelist, skipMissingProperties, transformOptions } =
    options;
  return {
    groups: transformOptions?.groups ?? groups ?? [],
    unknown: options.unknown ?? (whitelist && options.forbidNonWhitelisted ? 'error' : undefined),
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
