import * as say from './english.js';
import type { Issue, Limits } from './issue.js';
import { bytesForMemory, limitOf } from './limits.js';
import { issueOf } from './origin.js';
import type { Refusal } from './refusal.js';

/** `{},` is three bytes of text, but some sixty of memory, and as many again for each copy. */
const BYTES_PER_CONTAINER = 10;

/** Holds the JSON texts of one input to its limits, before parsing them costs time and memory. */
export class JsonGauge {
  private readonly maxDepth: number;
  private readonly maxContainers: number;
  private containers = 0;

  constructor(limits: Limits | undefined) {
    this.maxDepth = limitOf(limits, 'depth');
    this.maxContainers = Math.floor(bytesForMemory(limits) / BYTES_PER_CONTAINER);
  }

  /** Counts one text. It returns the issue if that passes a limit. */
  measure(json: string): Issue | undefined {
    const excess = this.excessOf(json);
    return excess && issueOf(excess);
  }

  /** {@link measure}, for a caller that gives the issue its place. */
  excessOf(json: string): Refusal | undefined {
    let depth = 0;
    let isInString = false;
    for (let at = 0; at < json.length; at++) {
      const character = json[at];
      if (character === '"') isInString = !isInString;
      else if (isInString) at += character === '\\' ? 1 : 0;
      else if (character === ']' || character === '}') depth--;
      else if (character === '[' || character === '{') {
        if (++depth > this.maxDepth) return say.tooDeep(this.maxDepth);
        if (++this.containers > this.maxContainers) return say.manyContainers(this.maxContainers);
      }
    }
    return undefined;
  }
}
