/** Just under the default of `limits.bytes`. */
export const LARGE = 10_000_000;

/** A JSON list of one item, over and over, of about this many bytes. */
export function listOf(item: string, bytes = LARGE) {
  return `[${`${item},`.repeat(bytes / (item.length + 1))}${item}]`;
}

/** A JSON object with this many keys. */
export function wideObject(keys: number, value = '0') {
  return `{${Array.from({ length: keys }, (_, i) => `"k${i.toString(36)}":${value}`).join()}}`;
}

export function nested(open: string, core: string, close: string, levels: number) {
  return open.repeat(levels) + core + close.repeat(levels);
}

export function post(type: string, body: BodyInit) {
  const init = { method: 'POST', headers: { 'content-type': type }, body, duplex: 'half' };
  return new Request('http://localhost/', init);
}

export const jsonPost = (body: BodyInit) => post('application/json', body);
export const formPost = (body: string) => post('application/x-www-form-urlencoded', body);

/** A stream of `start` and then of one chunk, over and over. */
export function streamOf(start: string, chunk: Uint8Array, count: number, end = '') {
  let sent = 0;
  return new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(Buffer.from(start)),
    pull(controller) {
      if (sent++ < count) return controller.enqueue(chunk);
      controller.enqueue(Buffer.from(end));
      controller.close();
    },
  });
}
