/**
 * Overwrites comments with spaces, so that every position stays where it was. Tabs between values
 * go the same way, as a YAML parser may take them for indentation.
 */
export function blankComments(text: string): string {
  const parts: string[] = [];
  let copied = 0;
  let quote: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (quote) {
      if (character === '\\') at++;
      else if (character === quote) quote = undefined;
    } else if (character === '"' || character === "'") quote = character;
    else if (character === '/' || character === '\t') {
      const end = character === '/' ? commentEnd(text, at) : at + 1;
      if (end === undefined) break;
      parts.push(text.slice(copied, at), text.slice(at, end).replace(/[^\n]/g, ' '));
      copied = end;
      at = end - 1;
    }
  }
  return parts.join('') + text.slice(copied);
}

/** `undefined` if this is no whole comment, which the parser will then refuse. */
function commentEnd(text: string, start: number): number | undefined {
  if (text[start + 1] === '/') {
    const end = text.indexOf('\n', start);
    return end < 0 ? text.length : end;
  }
  const end = text[start + 1] === '*' ? text.indexOf('*/', start + 2) : -1;
  return end < 0 ? undefined : end + 2;
}
