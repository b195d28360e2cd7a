import type { ExposeOptions } from 'class-transformer';
import type { Class } from '../../decorators/type-spec.js';
import {
  TO_CLASS,
  TO_PLAIN,
  transformerRegistry,
  type Transform,
  type TypeRule,
} from './transformer-registry.js';
import { inGroups, type View } from './view.js';

/** What class-transformer's decorators say about one property in one direction. */
export interface Direction {
  readonly exposed: boolean;
  readonly excluded: boolean;
  readonly transforms: readonly Transform[];
}

/** What class-transformer's decorators say about one property. */
export interface TransformerRules {
  readonly type: TypeRule | undefined;
  readonly expose: ExposeOptions | undefined;
  readonly input: Direction;
  readonly output: Direction;
}

/** Whether an `@Expose` or a `@Transform` with these options holds for a view's groups and version. */
export function appliesIn(options: ExposeOptions | undefined, view: View): boolean {
  const { groups, since, until } = options ?? {};
  const { version } = view.settings;
  const inVersion =
    version === undefined || ((!since || version >= since) && (!until || version < until));
  return inVersion && inGroups(groups, view);
}

/** The properties that have a class-transformer decorator on this very class. */
export function ownTransformed(model: Class): string[] {
  const { _exposeMetadatas, _excludeMetadatas, _typeMetadatas, _transformMetadatas } =
    transformerRegistry();
  return [_exposeMetadatas, _excludeMetadatas, _typeMetadatas, _transformMetadatas]
    .flatMap((table) => [...(table.get(model)?.keys() ?? [])])
    .filter((property) => property !== undefined);
}

/** The rules for a property, on top of those it had in the class that `model` derives from. `owner` has its `@field`. */
export function transformerRules(
  model: Class,
  property: string,
  derived: TransformerRules | undefined,
  owner: Class | undefined,
): TransformerRules {
  const registry = transformerRegistry();
  // class-transformer does not pass a class's `@Exclude` on, but an inherited field must stay hidden.
  const strategy = registry.getStrategy(
    owner && registry.getStrategy(model) === 'none' ? owner : model,
  );
  const exposure = registry.findExposeMetadata(model, property);
  const expose = exposure ? (exposure.options ?? {}) : derived?.expose;
  const { toClassOnly = false, toPlainOnly = false } = expose ?? {};

  function direction(which: number, before: Direction | undefined): Direction {
    const applies = toClassOnly === toPlainOnly || toClassOnly === (which === TO_CLASS);
    const exposed = expose !== undefined && applies;
    return {
      exposed,
      excluded:
        before?.excluded === true ||
        registry.getExcludedProperties(model, which).includes(property) ||
        (strategy === 'excludeAll' && !exposed),
      transforms: [
        ...(before?.transforms ?? []),
        ...registry.findTransformMetadatas(model, property, which),
      ],
    };
  }

  return {
    type: registry.findTypeMetadata(model, property) ?? derived?.type,
    expose,
    input: direction(TO_CLASS, derived?.input),
    output: direction(TO_PLAIN, derived?.output),
  };
}

/** Whether output passes a value through a `@Transform` that input does not have, as a mask does. */
export function isMasked({ input, output }: TransformerRules): boolean {
  return output.transforms.some((transform) => !input.transforms.includes(transform));
}

/** What tells a mask from a text that a `@Transform` only formats, and that is fine to store. */
export function looksLikeMask(text: string): boolean {
  return /\*\*|[•●]|xxx|redacted/i.test(text);
}
