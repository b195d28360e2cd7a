import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseYaml } from 'fieldtag/config';
import { dump, load } from 'js-yaml';
import { checkedBy, race, viaJson, type Figure, type Race } from '../harness.js';
import { Order, orderInput } from '../shapes/order.js';
import type { Shape } from '../shapes/shape.js';
import { flatness } from './growth.js';

const HEAP_MEGABYTES = 512;
const FILE_BYTES = 10_000_000;

/** Through bytes, as a file comes; text built by joining is slower to read for everyone. */
function yamlOf(data: unknown): string {
  return Buffer.from(dump(data, { noRefs: true })).toString();
}

/** One long document, where what each call costs to set up no longer counts. */
export function longOrder(): Pick<Shape, 'name' | 'inputs' | 'model'> {
  return { name: '5,000 items', inputs: [viaJson(orderInput(1, 5000))], model: Order };
}

export function parsingYaml({ name, inputs, model }: ReturnType<typeof longOrder>): Race {
  const files = inputs.map((input) => ({ input, text: yamlOf(input) }));
  const contestants = checkedBy<(typeof files)[number]>(
    (output, { input }) => assert.deepEqual(viaJson(output), input),
    {
      fieldtag: ({ text }) => parseYaml(model, text),
      'js-yaml (parse only)': ({ text }) => load(text),
    },
  );
  return race('parseYaml', name, files, contestants, [{ peer: 'js-yaml (parse only)', must: 0.5 }]);
}

export function yamlGrowth(): Figure[] {
  return [
    flatness('`parseYaml`', [10_000, 100_000], (size) => {
      const text = yamlOf(orderInput(1, size));
      return () => parseYaml(Order, text).items;
    }),
    largeFile('YAML', 'order.yaml', yamlOf),
    largeFile('JSON with no spaces', 'order.json', JSON.stringify),
  ];
}

/** Loads one large order in a process of its own, which ends if the heap is too small. */
function largeFile(format: string, name: string, write: (data: unknown) => string): Figure {
  const sample = 100_000;
  const count = Math.round((FILE_BYTES * sample) / write(orderInput(1, sample)).length);
  const folder = mkdtempSync(join(tmpdir(), 'fieldtag-bench-'));
  const file = join(folder, name);
  writeFileSync(file, write(orderInput(1, count)));
  const script = fileURLToPath(new URL('load-order.js', import.meta.url));
  const heap = `--max-old-space-size=${HEAP_MEGABYTES}`;
  const { status, stdout } = spawnSync(process.execPath, [heap, script, file], {
    encoding: 'utf8',
  });
  rmSync(folder, { recursive: true });
  const [items, seconds] = stdout.split(' ').map(Number);
  const holds = status === 0 && items === count;
  return {
    name: `\`loadConfig\` of 10 MB of ${format}, in a heap of ${HEAP_MEGABYTES} MB`,
    value: holds ? `${seconds!.toFixed(1)} s of CPU time` : 'did not load',
    holds,
  };
}
