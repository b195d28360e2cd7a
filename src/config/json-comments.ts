/** Overwrites line and block comments with spaces, so that every position stays where it was. */
export function blankComments(text: string): string {
  let result = '';
  let copied = 0;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') isInString = !isInString;
    else if (isInString) at += text[at] === '\\' ? 1 : 0;
    else if (text[at] === '/') {
      const end = commentEnd(text, at);
      if (end === undefined) break;
      result += text.slice(copied, at) + text.slice(at, end).replace(/[^\n]/g, ' ');
      copied = end;
      at = end - 1;
    }
  }
  return result + text.slice(copied);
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
