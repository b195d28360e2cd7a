import { ServerResponse } from 'node:http';
import {
  ClassSerializerInterceptor,
  type CallHandler,
  type ClassSerializerContextOptions,
  type ExecutionContext,
  type PlainLiteralObject,
} from '@nestjs/common';
import { SchemaError } from '../../../decorators/schema-error.js';
import { MappingError } from '../../errors/mapping-error.js';
import { isStackOverflow } from '../../errors/run.js';
import { isBytes, isList, isObject } from '../../support/objects.js';
import { encodeResponse, FOR_GRAPHQL } from './encode-response.js';
import { informPipes, optionsIn, refusingBadInput } from './interception.js';
import { refuseForeignPackage } from './packages.js';
import { asInstance, serializeAsNest } from './transformer.js';

/**
 * Takes the place of Nest's `ClassSerializerInterceptor`, and reads the same `@SerializeOptions`.
 * It also answers 400 for a `MappingError` from a handler, such as a refused `patch`.
 *
 * @example
 * app.useGlobalInterceptors(new FieldtagInterceptor(app.get(Reflector)));
 */
export class FieldtagInterceptor extends ClassSerializerInterceptor {
  constructor(...[reflector, options]: ConstructorParameters<typeof ClassSerializerInterceptor>) {
    refuseForeignPackage(options ?? {}, 'FieldtagInterceptor', 'ClassSerializerInterceptor');
    super(reflector, options);
  }

  /** Runs the handler, and encodes what it returns. */
  override intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): ReturnType<ClassSerializerInterceptor['intercept']> {
    informPipes(context);
    return super.intercept(context, refusingBadInput(context, next));
  }

  /** Encodes one returned value. */
  override transformToPlain(
    value: unknown,
    options: ClassSerializerContextOptions,
  ): PlainLiteralObject {
    // A handler on `@Res()` often ends in `return res.json(…)`, which returns the response.
    const isData = isObject(value) && !(isBytes(value) || value instanceof ServerResponse);
    if (!isData) return value as PlainLiteralObject;
    if (isList(value)) return value.map((item) => this.transformToPlain(item, options));
    const write = FOR_GRAPHQL in options ? writeAsNest : writeStrictly;
    return write(value, options) as PlainLiteralObject;
  }

  /** The options of a handler and its controller. */
  protected override getContextOptions(
    context: ExecutionContext,
  ): ClassSerializerContextOptions | undefined {
    return optionsIn(context, super.getContextOptions(context));
  }
}

function writeAsNest(value: object, options: ClassSerializerContextOptions): unknown {
  return serializeAsNest(value, options, { seesIntoMaps: true });
}

/** What `encode` refuses may yet be fine for Nest. A `@field` class in it is refused there too. */
function writeStrictly(value: object, options: ClassSerializerContextOptions): unknown {
  try {
    const source = options.type ? asInstance(value, options.type, options) : value;
    const plain = encodeResponse(source as object, options);
    // Nest would send a date's text as HTML, where it sends the date itself as JSON.
    return typeof plain === 'string' ? value : plain;
  } catch (refusal) {
    if (!(refusal instanceof SchemaError || refusal instanceof MappingError)) throw refusal;
    try {
      return writeAsNest(value, options);
    } catch (error) {
      // Nest overflows the stack on a cycle. The error from `encode` is better, as it says where that is.
      throw isStackOverflow(error) ? refusal : error;
    }
  }
}
