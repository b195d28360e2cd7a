/** `text.trim()`, without the cost of the call for the usual text that has nothing to trim. */
export function trim(text: string): string {
  const isTight =
    text !== '' &&
    isVisibleAscii(text.charCodeAt(0)) &&
    isVisibleAscii(text.charCodeAt(text.length - 1));
  return isTight ? text : text.trim();
}

function isVisibleAscii(code: number): boolean {
  return code > 32 && code < 127;
}
