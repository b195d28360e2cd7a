import {
  Body,
  Controller,
  Get,
  NotFoundException,
  Param,
  Patch,
  Post,
  Query,
} from '@nestjs/common';
import { patch } from 'fieldtag';
import { CreateProductDto, ProductQueryDto, UpdateProductDto } from './dtos.js';
import { Product } from './product.js';

@Controller('products')
export class ProductsController {
  private readonly products: Product[] = [];

  @Post()
  create(@Body() dto: CreateProductDto): Product {
    const product = Object.assign(new Product(), dto, { id: this.products.length + 1 });
    this.products.push(product);
    return product;
  }

  @Get()
  list(@Query() { inStock, limit }: ProductQueryDto): Product[] {
    return this.products
      .filter((product) => inStock === undefined || product.inStock === inStock)
      .slice(0, limit);
  }

  @Patch(':id')
  update(@Param('id') id: number, @Body() dto: UpdateProductDto): Product {
    const product = this.products.find((candidate) => candidate.id === id);
    if (!product) throw new NotFoundException();
    // Object.assign would also copy the default of `inStock`, which nobody sent.
    patch(product, dto);
    return product;
  }
}
