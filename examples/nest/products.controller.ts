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
import { ApiCreatedResponse, ApiOkResponse } from '@nestjs/swagger';
import { patch } from 'fieldtag';
import { Product, ProductChanges, ProductFilter } from './product.js';
import { Review, ReviewDto } from './review.js';

@Controller('products')
export class ProductsController {
  private readonly products: Product[] = [];

  @Post()
  @ApiCreatedResponse({ type: Product })
  create(@Body() product: Product): Product {
    product.id = this.products.push(product);
    return product;
  }

  @Get()
  @ApiOkResponse({ type: [Product] })
  list(@Query() { inStock, limit }: ProductFilter): Product[] {
    return this.products
      .filter((product) => inStock === undefined || product.inStock === inStock)
      .slice(0, limit);
  }

  @Patch(':id')
  @ApiOkResponse({ type: Product })
  update(@Param('id') id: number, @Body() changes: ProductChanges): Product {
    const product = this.find(id);
    patch(product, changes);
    return product;
  }

  @Post(':id/reviews')
  @ApiCreatedResponse({ type: Review })
  review(@Param('id') id: number, @Body() dto: ReviewDto): Review {
    return Object.assign(new Review(), dto, { product: this.find(id) });
  }

  private find(id: number): Product {
    const product = this.products.find((candidate) => candidate.id === id);
    if (!product) throw new NotFoundException();
    return product;
  }
}
