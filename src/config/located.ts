import type { IssueLocation } from '../errors/issue.js';

/** The way from an offset in one text to a location. */
export type Locator = (offset: number) => IssueLocation;

/** Where something came from. Lines are counted only if an issue asks for them. */
export interface Located {
  /** `undefined` for what no file or variable gave, such as a default. */
  readonly locate: Locator | undefined;
  readonly offset: number;
}

export const NOWHERE: Located = { locate: undefined, offset: 0 };

export function locatedAt(location: IssueLocation): Located {
  return { locate: () => location, offset: 0 };
}

export function locationOf({ locate, offset }: Located): IssueLocation | undefined {
  return locate?.(offset);
}

/** For a text whose lines all end in `\n`. */
export function locatorOf(text: string, file: string | undefined): Locator {
  const lineStarts: number[] = [];
  return (offset) => {
    if (lineStarts.length === 0) {
      let start = 0;
      do lineStarts.push(start);
      while ((start = text.indexOf('\n', start) + 1) > 0);
    }
    const line = countUpTo(lineStarts, offset);
    return {
      ...(file !== undefined && { file }),
      line,
      column: offset - lineStarts[line - 1]! + 1,
    };
  };
}

/** How many of these ascending numbers are at most `limit`. */
export function countUpTo(ascending: readonly number[], limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
