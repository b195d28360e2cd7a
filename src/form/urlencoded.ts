const SURROGATE = /[\ud800-\udfff]/;

/** Decodes one key or value of urlencoded text, with the result that `URLSearchParams` gives. */
export function decodeComponent(text: string): string {
  const spaced = text.includes('+') ? text.replaceAll('+', ' ') : text;
  if (!spaced.includes('%')) return spaced;
  try {
    return decodeURIComponent(spaced);
  } catch {
    // A broken escape is no error in a form. It is rare, so the slow standard parser may do it.
    return new URLSearchParams(`v=${text}`).get('v')!;
  }
}

/** What receives the pairs of urlencoded text. Keys stay encoded, so that their routes can be cached. */
export interface PairSink {
  addEncoded(key: string, value: string): void;
}

/** Splits urlencoded text into pairs in one pass. A leading `?` is skipped. */
export function scanUrlencoded(source: string, sink: PairSink): void {
  const text = SURROGATE.test(source) ? source.replace(/\p{Surrogate}/gu, '\ufffd') : source;
  const find = (character: string, from: number): number => {
    const at = text.indexOf(character, from);
    return at < 0 ? text.length : at;
  };
  // Each search result is kept until the scan passes it, or a text with no match would be quadratic.
  let equals = -1;
  let percent = -1;
  let plus = -1;
  for (let start = text.startsWith('?') ? 1 : 0, end; start < text.length; start = end + 1) {
    end = find('&', start);
    if (end === start) continue;
    if (equals < start) equals = find('=', start);
    if (equals >= end) {
      sink.addEncoded(text.slice(start, end), '');
      continue;
    }
    if (percent < equals) percent = find('%', equals);
    if (plus < equals) plus = find('+', equals);
    const value = text.slice(equals + 1, end);
    const isEscaped = percent < end || plus < end;
    sink.addEncoded(text.slice(start, equals), isEscaped ? decodeComponent(value) : value);
  }
}
