import type { Agreement } from './agreement.js';
import type { FieldOptions } from './options.js';
import { entryFor, type Declaration } from './registry.js';
import { SchemaError } from './schema-error.js';
import type { Class, Infer, TypeSpec } from './type-spec.js';
import { shareField, shareStandardField } from './validator-sharing.js';

/** What a standard decorator is told about a field, a getter or an accessor. */
interface MemberContext<Value = unknown> {
  readonly kind: 'field' | 'getter' | 'accessor';
  readonly access: { get(object: never): Value };
}

/** A private or protected property is no key of its class, and goes unchecked. */
type MemberAgreement<Declared, Target, Member> =
  Member extends MemberContext<infer Value>
    ? Agreement<Declared, Value>
    : Member extends keyof Target
      ? Agreement<Declared, Target[Member]>
      : unknown;

/** What `field()` returns: a legacy and a standard decorator for a property that holds `Declared`. */
export interface FieldDecorator<Declared = never> {
  // One signature, since TypeScript 7 reports only the last overload that fails.
  <Target, Member extends string | MemberContext>(
    target: Target,
    member: Member & MemberAgreement<Declared, Target, Member>,
    descriptor?: PropertyDescriptor,
  ): void;
}

/** An options object, as opposed to a type that happens to be an object. */
type OnlyOptions = FieldOptions & { '~shape'?: never; length?: never };

/**
 * Declares a property as a field. The name, the type and the options may each be left out.
 *
 * @example
 * class Stack {
 *   @field('abs:getit', String) token = 'none';
 *   @field([Tag], { optional: true }) tags?: Tag[];
 * }
 */
export function field(options?: OnlyOptions): FieldDecorator;
export function field(name: string, options?: OnlyOptions): FieldDecorator;
export function field<S extends TypeSpec>(
  name: string,
  type: S,
  options?: FieldOptions,
): FieldDecorator<Infer<S>>;
export function field<S extends TypeSpec>(
  type: S,
  options?: FieldOptions,
): FieldDecorator<Infer<S>>;
export function field(...args: unknown[]): FieldDecorator {
  const declaration = declarationOf(args);
  return (target: unknown, member: unknown): void => {
    if (typeof member === 'object') declareStandard(member as DecoratorContext, declaration);
    else declareLegacy(target as object, member, declaration);
  };
}

function declarationOf(args: unknown[]): Declaration {
  const isContext = (args[1] as Partial<DecoratorContext> | undefined)?.kind !== undefined;
  if (typeof args[1] === 'string' && typeof args[0] === 'function') {
    throw new SchemaError(
      `@field takes the name first: write @field('${args[1]}', ${args[0].name})`,
    );
  }
  if (typeof args[1] === 'string' || isContext) {
    throw new SchemaError(
      '@field takes (name?, type?, options?), in that order, and needs its brackets: @field()',
    );
  }
  const name = typeof args[0] === 'string' ? (args.shift() as string) : undefined;
  const options = isOptions(args.at(-1)) ? (args.pop() as FieldOptions) : {};
  const spec = args.find((argument) => argument !== undefined);
  return { name, type: args.length > 0 ? { spec } : undefined, options: { ...options } };
}

function isOptions(value: unknown): boolean {
  return typeof value === 'object' && !!value && !Array.isArray(value) && !('~shape' in value);
}

function declareLegacy(prototype: object, property: unknown, declaration: Declaration): void {
  if (typeof prototype === 'function' || typeof property !== 'string') throw misplaced(property);
  entryFor(prototype.constructor).fields.set(property, declaration);
  shareField(prototype.constructor as Class, property, declaration);
}

function declareStandard(context: DecoratorContext, declaration: Declaration): void {
  if (context.kind === 'class' || context.static || context.private) throw misplaced(context.name);
  if (typeof context.name !== 'string') throw misplaced(context.name);
  const metadata = context.metadata as object | undefined;
  if (!metadata) {
    throw new SchemaError(
      `@field on ${context.name} got no decorator metadata: use TypeScript 5.2 or later`,
    );
  }
  entryFor(metadata).fields.set(context.name, declaration);
  shareStandardField(metadata, context.name, declaration);
}

function misplaced(member: unknown): SchemaError {
  return new SchemaError(
    `@field cannot stand on ${String(member)}: it takes an instance property or getter with a plain name, not a static, #private or symbol one`,
  );
}
