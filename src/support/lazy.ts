/** Computes a value on first use, which lets recursive models refer to themselves. */
export function lazy<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}
