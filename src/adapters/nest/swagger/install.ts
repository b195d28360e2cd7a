import { getMetadataStorage } from 'class-validator';
import type { Class } from '../../../../decorators/type-spec.js';
import type { ValidatorRegistry } from '../../../../decorators/validator-registry.js';
import { shared } from '../../../../decorators/registry.js';
import { transformerRegistry } from '../../../schema/transformer-registry.js';
import { hasFieldRules } from '../involvement.js';
import {
  blockPluginKeys,
  FACTORY,
  nameComponent,
  pluginFactories,
  publish,
  type Properties,
} from './metadata.js';
import { describeModel } from './properties.js';
import { dropStrays } from './strays.js';

/**
 * Has Swagger describe each `@field` class, declared before this call or after it. All of them are
 * in class-validator's registry, with their subclasses and mapped types, so that is watched.
 */
export function describeToSwagger(): void {
  shared('swagger', () => {
    const registry = getMetadataStorage() as unknown as ValidatorRegistry;
    const add = registry.addValidationMetadata.bind(registry);
    let isDue = false;

    // Swagger's decorators and mapped types would call a factory while its class is half declared.
    // A document needs an application, which is awaited, so the next microtask is soon enough.
    function schedule(): void {
      if (isDue) return;
      isDue = true;
      // Fake timers would hold back `queueMicrotask`.
      void Promise.resolve().then(() => {
        isDue = false;
        dropStrays(registry);
        const { _excludeMetadatas, _exposeMetadatas } = transformerRegistry();
        for (const table of [registry.validationMetadatas, _excludeMetadatas, _exposeMetadatas]) {
          for (const model of table.keys()) if (hasFieldRules(model)) addFactory(model);
        }
      });
    }

    registry.addValidationMetadata = (validation) => {
      add(validation);
      schedule();
    };
    schedule();
    return true;
  });
}

function addFactory(model: Class): void {
  if (pluginFactories.has(model)) return;
  let isRunning = false;

  function factory(): Properties {
    // Loading the plugin's metadata wraps a mapped type's factory, which is then called from here.
    if (isRunning) return {};
    isRunning = true;
    try {
      const { properties, referenced } = describeModel(model);
      for (const nested of referenced) if (hasFieldRules(nested)) addFactory(nested);
      publish(model, properties);
      return properties;
    } finally {
      isRunning = false;
    }
  }

  const before = Object.getOwnPropertyDescriptor(model, FACTORY);
  pluginFactories.set(model, before?.value as (() => Properties) | undefined);
  blockPluginKeys(model);
  nameComponent(model);
  Object.defineProperty(model, FACTORY, {
    configurable: true,
    get: () => factory,
    // `SwaggerModule.loadPluginMetadata` assigns the static, also on subclasses.
    set(this: Class, value: () => Properties) {
      if (this === model) pluginFactories.set(model, value);
      else Object.defineProperty(this, FACTORY, { value, writable: true, configurable: true });
    },
  });
}
