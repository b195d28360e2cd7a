import { ValidationPipe, type ArgumentMetadata } from '@nestjs/common';
import { SchemaError } from '../../../decorators/schema-error.js';
import type { Class } from '../../../decorators/type-spec.js';
import { booleanConverter } from '../../values/boolean.js';
import { dateConverter } from '../../values/date.js';
import { bigintConverter, numberConverter } from '../../values/number.js';
import { converterOfClass } from '../../values/scalars.js';
import { stringConverter } from '../../values/string.js';
import {
  ArgumentBinder,
  isBoundAs,
  isText,
  nestOptionsOf,
  type FieldtagPipeOptions,
} from './argument-binder.js';
import { fieldClassIn, reachesFieldRules } from './involvement.js';
import { refuseForeignPackage } from './packages.js';
import { isUnparsed } from './unparsed-bodies.js';

const SINGLE_VALUES: unknown[] = [
  stringConverter,
  numberConverter,
  booleanConverter,
  dateConverter,
  bigintConverter,
];

/**
 * Takes the place of Nest's `ValidationPipe`, with the same options and the same error bodies. JSON
 * is read strictly; queries, route parameters and forms are converted by the declared types.
 *
 * @example
 * app.useGlobalPipes(new FieldtagPipe({ whitelist: true }));
 */
export class FieldtagPipe extends ValidationPipe {
  private readonly binder: ArgumentBinder;
  private readonly pipeOptions: FieldtagPipeOptions;

  constructor(options: FieldtagPipeOptions = {}) {
    // Before `super`, which would hand the package to every pipe of Nest's.
    refuseForeignPackage(options, 'FieldtagPipe', 'ValidationPipe');
    super(nestOptionsOf(options));
    this.binder = new ArgumentBinder(options, (errors) => this.exceptionFactory(errors));
    this.pipeOptions = options;
  }

  /** Binds one argument of a handler. What is no model or simple value is left to Nest's pipe. */
  override async transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    const type = (this.expectedType ?? metadata.metatype) as Class | undefined;
    const isSkipped = metadata.type === 'custom' && !this.validateCustomDecorators;
    const given = isUnparsed(value) ? undefined : value;
    if (typeof type !== 'function' || isSkipped) return given;
    if (
      isText(metadata) &&
      metadata.data !== undefined &&
      SINGLE_VALUES.includes(converterOfClass(type))
    ) {
      return this.pipeOptions.transform === false
        ? value
        : this.binder.convert(value, type, metadata);
    }
    if (!isBoundAs(type, value)) return super.transform(given, metadata);
    try {
      return await this.binder.bind(value, type, metadata);
    } catch (error) {
      if (!(error instanceof SchemaError) || reachesFieldRules(type) === 'yes') throw error;
      const instance = await this.transformAsNest(given, metadata);
      if (reachesFieldRules(type) === 'maybe' && fieldClassIn(instance)) throw error;
      return instance;
    }
  }

  /** For a DTO that only Nest can read. It still comes as an instance, without unknown keys. */
  private transformAsNest(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    const { whitelist, forbidNonWhitelisted, unknown } = this.pipeOptions;
    const validatorOptions = {
      ...this.validatorOptions,
      whitelist: whitelist !== false || unknown === 'error',
      forbidNonWhitelisted: unknown ? unknown === 'error' : whitelist && forbidNonWhitelisted,
    };
    const settings = { isTransformEnabled: true, validatorOptions };
    return super.transform.call(Object.assign(Object.create(this), settings), value, metadata);
  }
}
