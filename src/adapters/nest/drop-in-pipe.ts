import {
  ValidationPipe as NestValidationPipe,
  type ArgumentMetadata,
  type ValidationError,
} from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import { clone } from '../../copy/clone.js';
import { attempt } from '../../errors/attempt.js';
import { isBag } from '../../support/objects.js';
import {
  ArgumentBinder,
  isBoundAs,
  nestOptionsOf,
  type FieldtagPipeOptions,
} from './argument-binder.js';
import { fieldClassIn, reachesFieldRules, unappliedRules } from './involvement.js';
import { foreignPackage } from './packages.js';
import { isUnparsed } from './unparsed-bodies.js';

type Nest = NestValidationPipe;

class FieldClassFound extends Error {}

/**
 * Nest's own `ValidationPipe` for each class that neither has nor holds a `@field`, and
 * `FieldtagPipe` for the others. An application changes its import, and then moves class by class.
 *
 * @example
 * app.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
 */
export class ValidationPipe extends NestValidationPipe {
  // `#private`, so that no member of an application's own subclass can clash with them.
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
    const isRead = typeof metatype === 'function' && this.toValidate({ ...metadata, metatype });
    const reach = isRead && reachesFieldRules(metatype);
    if (reach === 'yes' && isBoundAs(metatype!, value))
      return this.#bind(value, metatype!, metadata);
    // Nest deletes keys from its input, which must be whole again if a `@field` class turns up.
    const before = reach === 'maybe' ? attempt(() => clone(value)).data : undefined;
    try {
      return (await super.transform(isUnparsed(value) ? undefined : value, metadata)) as unknown;
    } catch (error) {
      if (!(error instanceof FieldClassFound)) throw error;
      return this.#bind(isBag(value) ? Object.assign(value, before) : value, metatype!, metadata);
    }
  }

  /** Stops Nest if it has come upon a `@field` class where none could be foreseen. */
  protected override validate(
    ...args: Parameters<Nest['validate']>
  ): Promise<ValidationError[]> | ValidationError[] {
    const [entity] = args;
    const model = entity.constructor as Class | undefined;
    const isOpen = typeof model === 'function' && reachesFieldRules(model) === 'maybe';
    if ((this.#foreign ?? isOpen) && fieldClassIn(entity)) throw new FieldClassFound();
    return super.validate(...args);
  }

  #bind(value: unknown, model: Class, metadata: ArgumentMetadata): Promise<unknown> {
    if (this.#foreign) throw unappliedRules(model, this.#foreign);
    return this.#binder.bind(value, model, metadata);
  }
}
