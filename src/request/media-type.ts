/** A parsed `Content-Type`, or a `Content-Disposition`, which has the same syntax. */
export interface MediaType {
  /** Such as `application/json`, in lower case. */
  readonly essence: string;
  readonly parameters: ReadonlyMap<string, string>;
}

// Some clients escape a quote with a backslash. Browsers do not, so their value may end in one.
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;

export function parseMediaType(header: string | null | undefined): MediaType {
  const text = header ?? '';
  const parameters = new Map<string, string>();
  for (const [, name, quoted, bare] of text.matchAll(PARAMETER)) {
    const key = name!.toLowerCase();
    if (!parameters.has(key)) parameters.set(key, quoted?.replaceAll('\\"', '"') ?? bare!.trim());
  }
  return { essence: text.split(';', 1)[0]!.trim().toLowerCase(), parameters };
}

/** Which of the supported bodies a media type announces. */
export function bodyKindOf({
  essence,
}: MediaType): 'json' | 'urlencoded' | 'multipart' | undefined {
  if (essence === 'application/json' || essence.endsWith('+json')) return 'json';
  if (essence === 'application/x-www-form-urlencoded') return 'urlencoded';
  return essence === 'multipart/form-data' ? 'multipart' : undefined;
}
