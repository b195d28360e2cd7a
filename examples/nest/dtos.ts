import { PartialType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import {
  IsBoolean,
  IsInt,
  IsOptional,
  IsPositive,
  IsString,
  Length,
  Min,
  ValidateNested,
} from 'class-validator';

// These are written for ValidationPipe. Nothing in them knows of fieldtag.

export class SizeDto {
  @IsPositive() width!: number;
  @IsPositive() height!: number;
}

export class CreateProductDto {
  @IsString() @Length(2, 40) name!: string;
  @IsInt() @Min(0) priceCents!: number;
  @IsInt() @Min(0) costCents!: number;
  @IsBoolean() inStock: boolean = true;
  @IsOptional() @ValidateNested() @Type(() => SizeDto) size?: SizeDto;
}

export class UpdateProductDto extends PartialType(CreateProductDto) {}

export class ProductQueryDto {
  @IsOptional() @IsBoolean() inStock?: boolean;
  @IsInt() @Min(1) limit: number = 20;
}
