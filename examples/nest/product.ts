import { IsPositive, Length, Min } from 'class-validator';
import { field, model, omit, partial, t } from 'fieldtag';

export class Size {
  @field(Number) @IsPositive() width!: number;
  @field(Number) @IsPositive() height!: number;
}

export class Parcel {
  @field(Size) size!: Size;
}

export class Download {
  @field(URL) url!: URL;
}

@model({ naming: 'snake_case' })
export class Product {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) @Length(2, 40) name!: string;
  @field(t.int) @Min(0) priceCents!: number;
  @field(t.int, { writeOnly: true, description: 'What the shop pays' }) @Min(0) costCents!: number;
  @field(Boolean) inStock = true;
  @field(t.tagged('kind', { parcel: Parcel, download: Download }), { optional: true })
  delivery?: Parcel | Download;
  @field(Date, { readOnly: true }) addedAt = new Date();

  @field(String) get price(): string {
    return (this.priceCents / 100).toFixed(2);
  }
}

export class ProductChanges extends partial(omit(Product, ['id', 'addedAt'])) {}

@model({ naming: 'snake_case' })
export class ProductFilter {
  @field(Boolean, { optional: true }) inStock?: boolean;
  @field(t.int) @Min(1) limit = 20;
}
