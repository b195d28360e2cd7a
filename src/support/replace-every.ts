const LONG_TEXT = 65_536;

/** `replaceAll` for input. That takes some forty bytes for each match, and input may have millions. */
export function replaceEvery(text: string, from: string, to: string): string {
  return text.length < LONG_TEXT ? text.replaceAll(from, to) : text.split(from).join(to);
}
