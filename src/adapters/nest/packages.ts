import type { ValidationPipeOptions } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { getMetadataStorage } from 'class-validator';
import { SchemaError } from '../../../decorators/schema-error.js';

type Packages = Pick<ValidationPipeOptions, 'transformerPackage' | 'validatorPackage'>;

/** The option that names a copy or a fork whose decorators are out of this library's sight. */
export function foreignPackage({
  transformerPackage,
  validatorPackage,
}: Packages): string | undefined {
  if (transformerPackage && transformerPackage.plainToInstance !== plainToInstance) {
    return 'another transformerPackage';
  }
  // Copies of class-validator share one registry.
  const validator = validatorPackage as { getMetadataStorage?: () => unknown } | undefined;
  const isForeign = validator && validator.getMetadataStorage?.() !== getMetadataStorage();
  return isForeign ? 'another validatorPackage' : undefined;
}

/** Throws for such an option, since an `@Exclude` or a constraint would be missed. */
export function refuseForeignPackage(options: Packages, owner: string, instead: string): void {
  const foreign = foreignPackage(options);
  if (!foreign) return;
  throw new SchemaError(
    `${owner} cannot read the decorators of ${foreign}. Leave that option out, or use the ${instead} of fieldtag/nest`,
  );
}
