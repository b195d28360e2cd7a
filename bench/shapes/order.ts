import { Expose, Transform, Type } from 'class-transformer';
import {
  IsBoolean,
  IsDate,
  IsInt,
  IsNumber,
  IsString,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator';
import { field, t } from 'fieldtag';
import * as v from 'valibot';
import * as z from 'zod';
import { inputsOf, isData, refuse, type Data, type Shape } from './shape.js';

class Customer {
  @field(String) name!: string;
  @field(String) email!: string;
  @field(Boolean) vip!: boolean;
}
export class Item {
  @field(String) sku!: string;
  @field(t.int) qty!: number;
  @field(Number) price!: number;
}
export class Order {
  @field(t.int) id!: number;
  @field(String) status!: string;
  @field(Date) placed!: Date;
  @field(Customer) customer!: Customer;
  @field([Item], { mergeBy: 'sku' }) items!: Item[];
}

class PlainCustomer {
  name!: string;
  email!: string;
  vip!: boolean;
}
class PlainItem {
  sku!: string;
  qty!: number;
  price!: number;
}
class PlainOrder {
  id!: number;
  status!: string;
  @Type(() => Date) placed!: Date;
  @Type(() => PlainCustomer) customer!: PlainCustomer;
  @Type(() => PlainItem) items!: PlainItem[];
}

class ExposedCustomer {
  @Expose() name!: string;
  @Expose() email!: string;
  @Expose() vip!: boolean;
}
class ExposedItem {
  @Expose() sku!: string;
  @Expose() qty!: number;
  @Expose() price!: number;
}
class ExposedOrder {
  @Expose() id!: number;
  @Expose() status!: string;
  @Expose() @Type(() => Date) placed!: Date;
  @Expose() @Type(() => ExposedCustomer) customer!: ExposedCustomer;
  @Expose() @Type(() => ExposedItem) items!: ExposedItem[];
}

class ValidatedCustomer {
  @IsString() @MinLength(1) name!: string;
  @IsString() email!: string;
  @IsBoolean() vip!: boolean;
}
class ValidatedItem {
  @IsString() sku!: string;
  @IsInt() @Min(1) qty!: number;
  @IsNumber() @Min(0) price!: number;
}
export class ValidatedOrder {
  @IsInt() id!: number;
  @IsString() status!: string;
  @IsDate() @Type(() => Date) placed!: Date;
  @ValidateNested() @Type(() => ValidatedCustomer) customer!: ValidatedCustomer;
  @ValidateNested({ each: true }) @Type(() => ValidatedItem) items!: ValidatedItem[];
}

class FormCustomer extends PlainCustomer {
  @Transform(({ value }) => value === 'true') declare vip: boolean;
}
class FormItem extends PlainItem {
  @Type(() => Number) declare qty: number;
  @Type(() => Number) declare price: number;
}
class FormOrder extends PlainOrder {
  @Type(() => Number) declare id: number;
  @Type(() => FormCustomer) declare customer: FormCustomer;
  @Type(() => FormItem) declare items: FormItem[];
}

const int = v.pipe(v.number(), v.safeInteger());

export function orderInput(n: number, itemCount: number): Data {
  return {
    id: 1000 + n,
    status: n % 2 === 0 ? 'open' : 'paid',
    placed: new Date(1.9e12 + n * 9.87e8).toISOString(),
    customer: { name: `Customer ${n}`, email: `c${n}@example.com`, vip: n % 3 === 0 },
    items: Array.from({ length: itemCount }, (_, i) => ({
      sku: `SKU-${n}-${i}`,
      qty: 1 + (i % 9),
      price: (i % 90) + 0.25,
    })),
  };
}

function customerByHand(input: unknown): Customer {
  if (!isData(input)) refuse();
  const customer = new Customer();
  customer.name = typeof input.name === 'string' ? input.name : refuse();
  customer.email = typeof input.email === 'string' ? input.email : refuse();
  customer.vip = typeof input.vip === 'boolean' ? input.vip : refuse();
  return customer;
}

function itemByHand(input: unknown): Item {
  if (!isData(input)) refuse();
  const item = new Item();
  item.sku = typeof input.sku === 'string' ? input.sku : refuse();
  item.qty = Number.isSafeInteger(input.qty) ? (input.qty as number) : refuse();
  item.price = Number.isFinite(input.price) ? (input.price as number) : refuse();
  return item;
}

export const order: Shape = {
  name: 'order',
  inputs: inputsOf((n) => orderInput(n, 10)),
  model: Order,
  transformed: PlainOrder,
  exposed: ExposedOrder,
  validated: ValidatedOrder,
  formModel: FormOrder,
  zod: z.object({
    id: z.int(),
    status: z.string(),
    placed: z.coerce.date(),
    customer: z.object({ name: z.string(), email: z.string(), vip: z.boolean() }),
    items: z.array(z.object({ sku: z.string(), qty: z.int(), price: z.number() })),
  }),
  valibot: v.object({
    id: int,
    status: v.string(),
    placed: v.pipe(v.string(), v.toDate()),
    customer: v.object({ name: v.string(), email: v.string(), vip: v.boolean() }),
    items: v.array(v.object({ sku: v.string(), qty: int, price: v.number() })),
  }),
  decodeByHand(input) {
    if (!isData(input)) refuse();
    const made = new Order();
    made.id = Number.isSafeInteger(input.id) ? (input.id as number) : refuse();
    made.status = typeof input.status === 'string' ? input.status : refuse();
    made.placed = typeof input.placed === 'string' ? new Date(input.placed) : refuse();
    if (Number.isNaN(made.placed.getTime())) refuse();
    made.customer = customerByHand(input.customer);
    made.items = Array.isArray(input.items) ? input.items.map(itemByHand) : refuse();
    return made;
  },
  encodeByHand(instance) {
    const { id, status, placed, customer, items } = instance as Order;
    return {
      id,
      status,
      placed: placed.toISOString(),
      customer: { name: customer.name, email: customer.email, vip: customer.vip },
      items: items.map(({ sku, qty, price }) => ({ sku, qty, price })),
    };
  },
  spoil: (input) => ({
    ...input,
    items: (input.items as Data[]).with(7, { sku: 'a', qty: 'many', price: 1 }),
  }),
  change: (n) => ({ status: `state ${n}`, customer: { name: `Name ${n}`, vip: n % 2 === 0 } }),
  paths: ['status', 'customer.name', 'items[3].sku', 'items.7.price'],
};
