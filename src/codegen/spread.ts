import type { Bag } from '../support/objects.js';
import { Program } from './program.js';

type Spread = (source: Bag) => Bag;

const SITES = 512;
/** A site is compiled only for a shape that keeps coming, since that costs as much as many copies. */
const USES_BEFORE_COMPILING = 16;

const sites = new Array<Spread | number>(SITES).fill(0);
const sharedSite: Spread = (source) => ({ ...source });

/**
 * `{ ...source }`, at a place in the code that sees few other shapes. The engine then copies the
 * object in one step, several times as fast as key by key. Every site is right for every object,
 * so the keys serve only to pick one.
 */
export function spread(source: Bag, lastKey: string, keyCount: number): Bag {
  const ends = lastKey.charCodeAt(0) * 31 + lastKey.charCodeAt(lastKey.length >> 1) * 7;
  const index = (keyCount * 101 + lastKey.length * 53 + ends) & (SITES - 1);
  const site = sites[index]!;
  if (typeof site === 'function') return site(source);
  // The number keeps the engine from sharing one function between equal sources.
  sites[index] =
    site < USES_BEFORE_COMPILING
      ? site + 1
      : (Program.start()?.compile<Spread>(`(source${index}) => ({ ...source${index} })`) ?? 0);
  return sharedSite(source);
}
