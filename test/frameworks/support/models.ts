import { encode, field, t } from 'fieldtag';

export class Line {
  @field(String) sku!: string;
  @field(t.int) qty!: number;
}

export class Order {
  @field(String) title!: string;
  @field(Boolean) gift = true;
  @field([String]) tags: string[] = [];
  @field([Line]) lines: Line[] = [];
  @field(Date, { optional: true }) due?: Date;
  @field([File], { writeOnly: true }) scans: File[] = [];
}

export class Filter {
  @field(t.int) page = 1;
  @field(Boolean) open = true;
  @field([String]) tags: string[] = [];
}

export class Route {
  @field(t.int) shop!: number;
}

/** What a handler was given, in a form that survives the trip back. */
export async function echo(order: Order) {
  const scans = order.scans.map(async (scan) => ({
    name: scan.name,
    type: scan.type,
    text: await scan.text(),
  }));
  return { isOrder: order instanceof Order, ...encode(order), scans: await Promise.all(scans) };
}

export function echoSearch(route: Route, filter: Filter) {
  return { ...encode(route), ...encode(filter) };
}
