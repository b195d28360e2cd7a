import { cpus } from 'node:os';
import type { Figure, Race } from './harness.js';

/** fieldtag's speed as a multiple of a peer's. */
export function ratioTo({ times }: Race, peer: string): number {
  return times[peer]! / times.fieldtag!;
}

export function showRatio(ratio: number): string {
  return `${ratio.toFixed(ratio >= 10 && Math.abs(ratio - 100) > 1 ? 0 : ratio >= 2 ? 1 : 2)}×`;
}

function showTarget(target: number | undefined): string {
  return target ? `${Number(target.toFixed(2))}×` : '';
}

function showTime(nanoseconds: number): string {
  if (nanoseconds < 1000) return `${nanoseconds.toFixed(0)} ns`;
  return nanoseconds < 1e6
    ? `${(nanoseconds / 1e3).toFixed(1)} µs`
    : `${(nanoseconds / 1e6).toFixed(0)} ms`;
}

export function groupByJob(races: Race[]): Race[][] {
  return [...new Set(races.map(({ job }) => job))].map((job) =>
    races.filter((race) => race.job === job),
  );
}

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

const MOST_COLUMNS = 4;

function cellOf(race: Race, name: string): string {
  const time = showTime(race.times[name]!);
  if (name === 'fieldtag') return time;
  const ratio = ratioTo(race, name);
  const must = race.targets.find(({ peer }) => peer === name)?.must ?? 0;
  return `${time}, ${showRatio(ratio)}${ratio < must ? ' (missed)' : ''}`;
}

/** One job as a Markdown table: each contestant's time, and how many times as fast fieldtag is. */
export function jobTable(races: Race[]): string {
  const [{ job, times, targets }] = races as [Race];
  const header = ['', ...races.map(({ shape }) => shape), 'must', 'aim'];
  const rows = Object.keys(times).map((name) => {
    const { must, aim } = targets.find(({ peer }) => peer === name) ?? {};
    return [name, ...races.map((race) => cellOf(race, name)), ...[must, aim].map(showTarget)];
  });
  const grid = [header, ...rows];
  const turned = header.map((_, column) => grid.map((cells) => cells[column]!));
  const [top, ...body] = races.length > MOST_COLUMNS ? turned : grid;
  return `### ${job}\n\n${table(top!, body)}`;
}

export function figureTable(figures: Figure[]): string {
  const rows = figures.map(({ name, value, holds }) => [
    name,
    `${value}${holds === false ? ' (missed)' : ''}`,
  ]);
  return `### Other figures\n\n${table(['what', 'measured'], rows)}`;
}

export function machine(): string {
  return `Node.js ${process.versions.node} on ${process.platform} ${process.arch}, ${cpus().length} cores of ${cpus()[0]!.model.trim()}.`;
}

/** What fell short of a required figure. */
export function misses(races: Race[], figures: Figure[]): string[] {
  const slow = races.flatMap((race) =>
    race.targets
      .filter(({ peer, must = 0 }) => ratioTo(race, peer) < must)
      .map(
        ({ peer, must }) =>
          `${race.job}, ${race.shape}: ${showRatio(ratioTo(race, peer))} ${peer}, not ${showTarget(must)}`,
      ),
  );
  return [...slow, ...figures.filter(({ holds }) => holds === false).map(({ name }) => name)];
}
