// `#peers` loads reflect-metadata and reaches class-transformer. package.json picks the file.
import 'reflect-metadata';

/** The `Exclude` that users import, and the registry of each build that it might write to. */
export function loadTransformer(): {
  Exclude: () => ClassDecorator;
  registries: unknown[];
};
