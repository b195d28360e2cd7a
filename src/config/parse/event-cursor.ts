import { EVENT_ID, SCALAR_STYLE, type Event, type ScalarEvent } from 'js-yaml';
import { startOfLine } from './diagnose.js';

/** An event's offset for a part that it does not have. */
export const ABSENT = -1;

const BLOCK_HEADER = /[|>][-+\d]{0,2}[ \t]*(?:#[^\n]*)?\n?$/;

/** Hands out events in order, and works out the offsets that they leave out. */
export class EventCursor {
  /** Where the node of the last event starts. */
  offset = 0;
  private index = 0;
  /** Where the last thing that was read ends. */
  private end = 0;

  constructor(
    private readonly events: (Event | undefined)[],
    private readonly text: string,
  ) {}

  get isDone(): boolean {
    return this.index >= this.events.length;
  }

  /** Whether the current collection or document ends here. If so, moves past its end. */
  closes(): boolean {
    const isEnd = this.events[this.index]!.type === EVENT_ID.POP;
    if (isEnd) this.next();
    return isEnd;
  }

  next(): Event {
    const event = this.events[this.index]!;
    // Events take more memory than what is built from them, so each is let go once it is read.
    this.events[this.index++] = undefined;
    switch (event.type) {
      case EVENT_ID.SCALAR:
        this.enterScalar(event);
        break;
      case EVENT_ID.MAPPING:
      case EVENT_ID.SEQUENCE:
        this.offset = this.end = event.start;
        break;
      case EVENT_ID.ALIAS:
        this.offset = event.anchorStart - 1;
        this.end = event.anchorEnd;
        break;
      case EVENT_ID.DOCUMENT:
        this.enterDocument(event.explicitStart);
        break;
      case EVENT_ID.POP:
        break;
    }
    return event;
  }

  private enterScalar({ valueStart, valueEnd, style, anchorEnd, tagEnd }: ScalarEvent): void {
    if (valueStart === ABSENT) {
      const properties = Math.max(anchorEnd, tagEnd);
      this.offset = this.end = properties === ABSENT ? this.afterIndicator() : properties;
      return;
    }
    this.end = valueEnd;
    if (style === SCALAR_STYLE.PLAIN) this.offset = valueStart;
    else if (style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED) {
      this.offset = valueStart - 1;
    } else {
      const line = startOfLine(this.text, valueStart - 1);
      this.offset = line + Math.max(0, this.text.slice(line, valueStart).search(BLOCK_HEADER));
    }
  }

  private enterDocument(hasMarker: boolean): void {
    const rest = hasMarker ? /(?<![^\n])---(?!\S)/g : /(?<![^\n])(?!\.\.\.| *[#\n])/g;
    rest.lastIndex = this.end;
    this.offset = rest.exec(this.text)?.index ?? this.end;
    this.end = this.offset + (hasMarker ? 3 : 0);
  }

  /** An empty value stands after the next `:` or `-`. */
  private afterIndicator(): number {
    const { text } = this;
    let at = this.end;
    for (; at < text.length && '\'"[]{}, \t\n#'.includes(text[at]!); at++) {
      if (text[at] === '#') while (at < text.length - 1 && text[at] !== '\n') at++;
    }
    if (text[at] !== ':' && (text[at] !== '-' || text[at + 1] === '-')) return this.end;
    do at++;
    while (text[at] === ' ' || text[at] === '\t');
    return at;
  }
}
