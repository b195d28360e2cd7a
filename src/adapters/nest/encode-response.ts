import type { ClassSerializerContextOptions } from '@nestjs/common';
import type { Class } from '../../../decorators/type-spec.js';
import { encodeIn } from '../../codec/encode.js';
import { classOf } from '../../schema/facts.js';
import { hidesProperty } from '../../schema/layout.js';
import { DEFAULT_VIEW, type View } from '../../schema/view.js';
import { isList, isPlain } from '../../support/objects.js';
import { refuseOptions, strategyOf } from './transform-options.js';

/** Marks the options of a GraphQL resolver. */
export const FOR_GRAPHQL = Symbol('for GraphQL');

/** The options of `@SerializeOptions` and of the interceptor, for one call. */
export interface ResponseOptions extends ClassSerializerContextOptions {
  [FOR_GRAPHQL]?: boolean;
}

const viewsBy = (base: View): Record<string, View> => ({
  exposeAll: base.with({ strategy: 'exposeAll' }),
  excludeExtraneous: base.with({ strategy: 'excludeExtraneous' }),
  excludeAll: base.with({ strategy: 'excludeAll' }),
});
const VIEWS = viewsBy(DEFAULT_VIEW);
const PROPERTY_VIEWS = viewsBy(DEFAULT_VIEW.with({ propertyNames: true, native: true }));

/** Encodes a value under Nest's options. */
export function encodeResponse(value: object, options: ResponseOptions): unknown {
  const { groups, excludePrefixes } = options;
  refuseOptions(options, ['ignoreDecorators', 'targetMaps'], classOf(value) ?? Object);
  const view = (options[FOR_GRAPHQL] ? PROPERTY_VIEWS : VIEWS)[strategyOf(options)!]!;
  const plain = encodeIn(inVersion(view, options), value, groups && { groups });
  if (excludePrefixes?.length) dropPrefixed(plain, excludePrefixes);
  return plain;
}

/** What an instance lets out, by property, for another class to read as a row. */
export function visibleRow(value: object, options: ResponseOptions): unknown {
  const { groups } = options;
  return encodeIn(inVersion(PROPERTY_VIEWS.exposeAll!, options), value, groups && { groups });
}

function inVersion(view: View, { version }: ResponseOptions): View {
  return version === undefined ? view : view.with({ version });
}

function dropPrefixed(data: unknown, prefixes: readonly string[]): void {
  if (isList(data)) for (const item of data) dropPrefixed(item, prefixes);
  if (!isPlain(data)) return;
  for (const key of Object.keys(data)) {
    if (prefixes.some((prefix) => key.startsWith(prefix))) delete data[key];
    else dropPrefixed(data[key], prefixes);
  }
}

/** Whether a class keeps a property out of a response with these options. */
export function hidesFromResponse(
  model: Class,
  property: string,
  options: ResponseOptions,
): boolean {
  const { groups } = options;
  return hidesProperty(
    model,
    property,
    inVersion(PROPERTY_VIEWS.exposeAll!, options).adjust(groups && { groups }),
  );
}
