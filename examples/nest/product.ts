import { Exclude, Expose } from 'class-transformer';

export class Product {
  id = 0;
  name = '';
  priceCents = 0;
  inStock = true;
  size?: { width: number; height: number };

  @Exclude() costCents = 0;

  @Expose() get price(): string {
    return (this.priceCents / 100).toFixed(2);
  }
}
