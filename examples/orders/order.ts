import {
  ArrayNotEmpty,
  ArrayUnique,
  IsEmail,
  IsNotEmpty,
  Length,
  Max,
  MaxLength,
  Min,
} from 'class-validator';
import { field, t } from 'fieldtag';
import {
  Column,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';

export const STATUSES = ['open', 'packed', 'shipped'] as const;
export const LABELS = ['fragile', 'perishable', 'wholesale'] as const;

export type Status = (typeof STATUSES)[number];
export type Label = (typeof LABELS)[number];

@Entity('customers')
export class Customer {
  @PrimaryGeneratedColumn()
  @field(t.int, { readOnly: true })
  id!: number;

  @Column('text')
  @field(String)
  @IsNotEmpty()
  name!: string;

  @Column('text')
  @field(String)
  @IsEmail()
  email!: string;
}

@Entity('items')
export class LineItem {
  @PrimaryGeneratedColumn()
  @field(t.int, { readOnly: true })
  id!: number;

  @Column('text')
  @field(String)
  @Length(3, 40)
  sku!: string;

  @Column('integer')
  @field(t.int)
  @Min(1)
  @Max(999)
  quantity!: number;

  // The warehouse counts this up. Requests cannot set it, and an edit of the item must not lose it.
  @Column('integer')
  @field(t.int, { readOnly: true })
  picked = 0;

  @ManyToOne(() => Order, 'items', { nullable: false, orphanedRowAction: 'delete' })
  order!: Relation<Order>;
}

/** One class is the table, the rules for a patch and the source of the form. */
@Entity('orders')
export class Order {
  @PrimaryGeneratedColumn()
  @field(t.int, { readOnly: true })
  id!: number;

  @Column('text')
  @field(t.enum(STATUSES))
  status: Status = 'open';

  // A request picks the customer by its id, and cannot edit it.
  @ManyToOne(() => Customer, { nullable: false, eager: true })
  @field(Customer, { ref: true })
  customer!: Customer;

  @OneToMany(() => LineItem, 'order', { cascade: true, eager: true })
  @field([LineItem], { mergeBy: 'id' })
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
  @field(String, { nullable: true })
  @MaxLength(200)
  note: string | null = null;

  // No page or response shows it. Left blank in the form, it stays as it is.
  @Column('text', { nullable: true })
  @field(String, { optional: true, writeOnly: true })
  @Length(4, 12)
  doorCode?: string;

  @Column('text', { nullable: true })
  @field(String, { nullable: true, readOnly: true })
  attachmentName: string | null = null;

  // With no @field, it is neither read from a request nor written to a response.
  @Column('blob', { nullable: true })
  attachmentBytes: Uint8Array | null = null;
}
