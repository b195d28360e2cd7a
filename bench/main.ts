import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { drawChart } from './chart.js';
import { loadManyClasses } from './crowd.js';
import type { Figure, Race } from './harness.js';
import { bundle } from './jobs/bundle.js';
import { patchingEveryday, settingPlain } from './jobs/changes.js';
import { decoding, encoding, interpreting, refusing, validating } from './jobs/codec.js';
import { withFeatures } from './jobs/features.js';
import { binding } from './jobs/forms.js';
import { growth } from './jobs/growth.js';
import {
  cloning,
  getting,
  gettingPlain,
  merging,
  patching,
  patchingChecked,
} from './jobs/objects.js';
import { signingUp } from './jobs/sign-up.js';
import { coldStart, firstCall, importing } from './jobs/start-up.js';
import { decodingTypes } from './jobs/types.js';
import { longOrder, parsingYaml, yamlGrowth } from './jobs/yaml.js';
import { nestUnderLoad } from './nest/load.js';
import { figureTable, groupByJob, jobTable, machine, misses } from './report.js';
import { flat } from './shapes/flat.js';
import { order } from './shapes/order.js';
import { settings } from './shapes/settings.js';
import type { Shape } from './shapes/shape.js';
import { wide } from './shapes/wide.js';

const PAGE = 'docs/performance.md';
const FIGURES = /(?<=<!-- figures -->\n)[^]*(?=<!-- \/figures -->)/;

const onEachShape = (job: (shape: Shape) => Race) => (): Race[] => [flat, order, wide].map(job);

const RACES: Record<string, () => Race[]> = {
  decode: onEachShape(decoding),
  encode: onEachShape(encoding),
  constraints: onEachShape(validating),
  'sign-up': () => [signingUp()],
  types: decodingTypes,
  invalid: onEachShape(refusing),
  form: onEachShape(binding),
  patch: onEachShape(patching),
  'patch-checked': onEachShape(patchingChecked),
  'patch-everyday': patchingEveryday,
  get: onEachShape(getting),
  'get-plain': onEachShape(gettingPlain),
  'set-plain': onEachShape(settingPlain),
  merge: () => [flat, order, wide, settings].map(merging),
  clone: onEachShape(cloning),
  'decode-features': () => withFeatures('decode'),
  'encode-features': () => withFeatures('encode'),
  'form-features': () => withFeatures('bindForm'),
  'patch-features': () => withFeatures('patch'),
  yaml: () => [flat, order, wide, longOrder()].map(parsingYaml),
  interpreted: onEachShape(interpreting),
  import: () => [importing()],
};

const OTHERS: Record<string, () => Figure[] | Promise<Figure[]>> = {
  start: () => [coldStart(), firstCall()],
  bundle,
  nest: async () => [await nestUnderLoad()],
  growth,
  yaml: yamlGrowth,
};

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
});
const known = Object.keys({ ...RACES, ...OTHERS });
if (positionals.some((name) => !known.includes(name)) || (values.write && positionals.length > 0)) {
  throw new Error(`Pass --write, or any of: ${known.join(' ')}`);
}
const chosen = <T>(jobs: Record<string, T>): T[] =>
  Object.entries(jobs).flatMap(([name, job]) =>
    positionals.length === 0 || positionals.includes(name) ? [job] : [],
  );
const tidy = async (markdown: string): Promise<string> =>
  format(markdown, { ...(await resolveConfig(PAGE)), parser: 'markdown' });

console.log(`${machine()} ${loadManyClasses().length} other classes are in use.`);
console.log(
  'Each cell is the time of one call and, for a peer, how many times as fast fieldtag is.\n',
);

const races: Race[] = [];
for (const job of chosen(RACES)) {
  const results = job();
  races.push(...results);
  console.log(await tidy(jobTable(results)));
}
const figures: Figure[] = [];
for (const job of chosen(OTHERS)) figures.push(...(await job()));
if (figures.length > 0) console.log(await tidy(figureTable(figures)));

const missed = misses(races, figures);
console.log(
  missed.length > 0
    ? `Short of a required figure:\n  ${missed.join('\n  ')}`
    : 'Every required figure was reached.',
);

if (values.write) {
  const section = [machine(), ...groupByJob(races).map(jobTable), figureTable(figures)].join(
    '\n\n',
  );
  writeFileSync(
    PAGE,
    await tidy(readFileSync(PAGE, 'utf8').replace(FIGURES, () => `\n${section}\n\n`)),
  );
  writeFileSync(
    'docs/performance.svg',
    drawChart(races.filter(({ shape }) => shape === 'order' || shape === 'ESM')),
  );
}
