/** How often the library has run each kind of user code. */
export const calls = new Map<string, number>();

export function counted<F extends (...args: any[]) => any>(kind: string, callback: F): F {
  return function (this: unknown, ...args) {
    calls.set(kind, (calls.get(kind) ?? 0) + 1);
    return callback.apply(this, args);
  } as F;
}
