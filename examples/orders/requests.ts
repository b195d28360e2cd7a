import { Max, Min } from 'class-validator';
import { field, omit, t } from 'fieldtag';
import { Order, STATUSES, type Status } from './order.js';

/** What the edit page submits. */
export class OrderForm extends omit(Order, ['id', 'attachmentName', 'attachmentBytes']) {
  @field(File, { optional: true }) attachment?: File;
}

/** `?status=open,packed&express=true&page=2` */
export class OrderFilter {
  @field([t.enum(STATUSES)], { separator: ',' }) status: Status[] = [...STATUSES];
  @field(Boolean, { optional: true }) express?: boolean;
  @field(Date, { optional: true }) dueBy?: Date;
  @field(t.int) @Min(1) @Max(1_000_000) page = 1;
}
