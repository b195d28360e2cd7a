import {
  ValidationPipe as NestValidationPipe,
  type ArgumentMetadata,
  type ValidationError,
} from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import {
  ArgumentBinder,
  isBoundAs,
  nestOptionsOf,
  type FieldtagPipeOptions,
} from './argument-binder.js';
import { assertNoFieldRules, OPEN_TYPE, reachesFieldRules, unappliedRules } from './involvement.js';
import { foreignPackage } from './packages.js';
import { isUnparsed } from './unparsed-bodies.js';

type Nest = NestValidationPipe;

/**
 * Nest's own `ValidationPipe` for each class that neither has nor holds a `@field`, and
 * `FieldtagPipe` for the others. An application changes its import, and then moves class by class.
 *
 * @example
 * app.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
 */
export class ValidationPipe extends NestValidationPipe {
  // Hidden for good, so that no member of an application's own subclass can clash with them.
  readonly #binder: ArgumentBinder;
  readonly #foreign: string | undefined;

  constructor(options?: FieldtagPipeOptions) {
    super(nestOptionsOf((options ??= {})));
    // As in Nest, a class with no `@field` keeps its undeclared keys unless told otherwise.
    const binding = { ...options, whitelist: options.whitelist ?? false };
    this.#binder = new ArgumentBinder(binding, (errors) => this.exceptionFactory(errors));
    this.#foreign = foreignPackage(options);
  }

  /** Binds or validates one argument of a handler. */
  override async transform(
    value: unknown,
    metadata: ArgumentMetadata,
  ): ReturnType<Nest['transform']> {
    const metatype = this.expectedType ?? metadata.metatype;
    const isOurs =
      typeof metatype === 'function' &&
      this.toValidate({ ...metadata, metatype }) &&
      reachesFieldRules(metatype) === 'yes' &&
      isBoundAs(metatype, value);
    if (!isOurs)
      return super.transform(isUnparsed(value) ? undefined : value, metadata) as Promise<unknown>;
    if (this.#foreign) throw unappliedRules(metatype, this.#foreign);
    return this.#binder.bind(value, metatype, metadata);
  }

  /** Refuses a `@field` class that Nest has come upon where none could be foreseen. */
  protected override validate(
    ...args: Parameters<Nest['validate']>
  ): Promise<ValidationError[]> | ValidationError[] {
    const [entity] = args;
    const { constructor } = entity;
    const isOpen =
      typeof constructor === 'function' && reachesFieldRules(constructor as Class) === 'maybe';
    if (this.#foreign ?? isOpen) assertNoFieldRules(entity, this.#foreign ?? OPEN_TYPE);
    return super.validate(...args);
  }
}
