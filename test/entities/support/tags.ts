import { IsNotEmpty, Min } from 'class-validator';
import { field, t } from 'fieldtag';

const TAGS = { field, IsNotEmpty, Min };
const skipped = () => () => {};

/** The decorators, or ones that do nothing, so that one declaration gives both kinds of entity. */
export const tagsIf = (tagged: boolean): typeof TAGS =>
  tagged ? TAGS : { field: skipped, IsNotEmpty: skipped, Min: skipped };

/** The type of a JSON column, which every ORM loads as a plain object. */
export class Size {
  @field(t.int) @Min(1) width!: number;
  @field(t.int) @Min(1) height!: number;
}
