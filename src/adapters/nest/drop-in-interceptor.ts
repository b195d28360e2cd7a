import {
  ClassSerializerInterceptor as NestSerializer,
  type CallHandler,
  type ClassSerializerContextOptions,
  type ExecutionContext,
  type PlainLiteralObject,
} from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import { informPipes, optionsIn, refusingBadInput } from './interception.js';
import {
  assertNoFieldRules,
  isFieldClass,
  reachesFieldRules,
  unappliedRules,
} from './involvement.js';
import { foreignPackage } from './packages.js';
import { serializeAsNest } from './transformer.js';

/**
 * Nest's own `ClassSerializerInterceptor`, except that each `@field` class in a response is encoded
 * by its own rules, wherever it stands.
 *
 * @example
 * app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector)));
 */
export class ClassSerializerInterceptor extends NestSerializer {
  /** Runs the handler, and serializes what it returns. */
  override intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): ReturnType<NestSerializer['intercept']> {
    if (takesFieldClass(context)) informPipes(context);
    return super.intercept(context, refusingBadInput(context, next));
  }

  /** Serializes one returned value. */
  override transformToPlain(
    value: unknown,
    options: ClassSerializerContextOptions,
  ): PlainLiteralObject {
    const foreign = foreignPackage(this.defaultOptions ?? {});
    if (!foreign) return (value && serializeAsNest(value, options)) as PlainLiteralObject;
    if (isFieldClass(options.type)) throw unappliedRules(options.type, foreign);
    assertNoFieldRules(value, foreign);
    return super.transformToPlain(value, options);
  }

  /** The options of a handler and its controller. */
  protected override getContextOptions(
    context: ExecutionContext,
  ): ClassSerializerContextOptions | undefined {
    return optionsIn(context, super.getContextOptions(context));
  }
}

/** Any other handler must find its request just as Nest leaves it. */
function takesFieldClass(context: ExecutionContext): boolean {
  const prototype = context.getClass().prototype as object;
  const types = Reflect.getMetadata('design:paramtypes', prototype, context.getHandler().name) as
    unknown[] | undefined;
  return (types ?? []).some(
    (type) => typeof type === 'function' && reachesFieldRules(type as Class) === 'yes',
  );
}
