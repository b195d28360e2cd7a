const CLASS_OR_ESCAPE = /\\[^]|\[(\^?)((?:\\[^]|[^\]\\])*)\]/g;
const IN_CLASS =
  /(\\[dDsSwW]|\\[pP]\{[^}]*\})|(\\u\{[^}]*\}|\\u\w{4}|\\x\w\w|\\[^]|[^])(?:-(?!\\[dDsSwWpP])(\\u\{[^}]*\}|\\u\w{4}|\\x\w\w|\\[^]|[^]))?/gu;
const RESERVED = /^[-()[{}/|&!#$%*+,.:;<=>?@^`~]$/;

/**
 * Regular expressions as one `pattern` attribute, which must match the whole text and is compiled
 * with the `v` flag. One that cannot be said so, as with the `i` flag, is left to the server.
 */
export function patternOf(expressions: readonly RegExp[]): string | undefined {
  const sources = expressions
    .filter(({ flags }) => /^[uv]?$/.test(flags))
    .map(({ source, flags }) => (flags === 'v' ? source : withStrictClasses(source)))
    .filter(compiles);
  const [first] = sources;
  if (first === undefined) return undefined;
  if (sources.length === 1 && /^\^[^|]*[^\\|]\$$/.test(first)) return first;
  // Joining would renumber the groups that a backreference counts.
  const joined = sources.filter((source, i) => i === 0 || !/\\[1-9k]/.test(source));
  return `${joined.map((source) => `(?=[\\s\\S]*?(?:${source}))`).join('')}[\\s\\S]*`;
}

/** The `v` flag refuses punctuation in a class unless it is escaped, as the last `-` of `[a-z-]`. */
function withStrictClasses(source: string): string {
  const escaped = (atom: string): string => (RESERVED.test(atom) ? `\\${atom}` : atom);
  return source.replace(CLASS_OR_ESCAPE, (whole, negation?: string, body?: string) => {
    const members = body?.replace(
      IN_CLASS,
      (_, set?: string, from?: string, to?: string) =>
        set ?? escaped(from!) + (to === undefined ? '' : `-${escaped(to)}`),
    );
    return members === undefined ? whole : `[${negation}${members}]`;
  });
}

function compiles(source: string): boolean {
  try {
    return new RegExp(source, 'v').flags === 'v';
  } catch {
    return false;
  }
}
