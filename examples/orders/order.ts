import { ArrayNotEmpty, ArrayUnique, IsEmail, IsNotEmpty, Min } from 'class-validator';
import { decode, encode, field, t } from 'fieldtag';
import { Column, Entity, PrimaryGeneratedColumn, type ValueTransformer } from 'typeorm';

export const STATUSES = ['open', 'packed', 'shipped'] as const;
export const LABELS = ['fragile', 'perishable', 'wholesale'] as const;

export type Status = (typeof STATUSES)[number];
export type Label = (typeof LABELS)[number];

export class Customer {
  @Column('text')
  @field(String)
  @IsNotEmpty()
  name!: string;

  @Column('text')
  @field(String)
  @IsEmail()
  email!: string;
}

export class LineItem {
  @field(String) @IsNotEmpty() sku!: string;
  @field(t.int) @Min(1) quantity!: number;
}

/** The items are one JSON column, and come back from it as instances. */
const itemsAsJson: ValueTransformer = {
  to: (items: LineItem[]) => JSON.stringify(encode(items)),
  from: (text: string) => decode([LineItem], JSON.parse(text)),
};

/** One class is the table, the JSON document and the source of the form. */
@Entity('orders')
export class Order {
  @PrimaryGeneratedColumn()
  @field(t.int, { readOnly: true })
  id!: number;

  @Column('text')
  @field(t.enum(STATUSES))
  status: Status = 'open';

  @Column(() => Customer)
  @field(Customer)
  customer!: Customer;

  @Column('text', { transformer: itemsAsJson })
  @field([LineItem], { mergeBy: 'sku' })
  @ArrayNotEmpty()
  @ArrayUnique((item: LineItem) => item.sku, { message: 'each SKU may be listed once' })
  items!: LineItem[];

  @Column('simple-array')
  @field([t.enum(LABELS)])
  labels: Label[] = [];

  @Column('boolean')
  @field(Boolean)
  giftWrap = false;

  @Column('boolean')
  @field(Boolean)
  express = false;

  @Column('datetime', { nullable: true })
  @field(Date, { nullable: true })
  deliverOn: Date | null = null;

  @Column('text', { nullable: true })
  @field(String, { nullable: true, readOnly: true })
  attachmentName: string | null = null;

  // With no @field, it is neither read from a request nor written to a response.
  @Column('blob', { nullable: true })
  attachmentBytes: Uint8Array | null = null;
}
