import { ApiProperty } from '@nestjs/swagger';
import { Exclude } from 'class-transformer';
import { IsEmail, IsInt, Max, Min } from 'class-validator';
import { Product } from './product.js';

// These have not moved to @field yet, so Nest reads and writes them as it always has.

export class ReviewDto {
  @ApiProperty() @IsInt() @Min(1) @Max(5) stars!: number;
  @ApiProperty() @IsEmail() email!: string;
}

export class Review {
  @ApiProperty() stars!: number;
  @Exclude() email!: string;
  // A @field class keeps its rules here too, so the product's cost is not sent.
  @ApiProperty() product!: Product;
}
