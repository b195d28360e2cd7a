import type { Race } from './harness.js';
import { ratioTo, showRatio } from './report.js';

const WIDTH = 820;
const ROW = 20;
const TOP = 64;
/** Where a ratio of 1 stands, and how far a factor of ten reaches. */
const LEVEL = 540;
const DECADE = 85;

const xOf = (ratio: number): number => Math.round(LEVEL + DECADE * Math.log10(ratio));

/** Draws fieldtag's speed against each peer, on a logarithmic scale, as SVG. */
export function drawChart(races: Race[]): string {
  const rows = races.flatMap((race) =>
    Object.keys(race.times)
      .filter((peer) => peer !== 'fieldtag')
      .map((peer, i) => ({ job: i === 0 ? race.job : '', peer, ratio: ratioTo(race, peer) })),
  );
  const height = TOP + rows.length * ROW + 12;
  const grid = [0.1, 1, 10, 100, 1000].map(
    (ratio) =>
      `<path d="M${xOf(ratio)} ${TOP - 6}V${height - 8}" stroke="${ratio === 1 ? '#555' : '#ddd'}"/>` +
      `<text x="${xOf(ratio)}" y="${TOP - 12}" text-anchor="middle" fill="#555">${ratio}×</text>`,
  );
  const bars = rows.map(({ job, peer, ratio }, i) => {
    const y = TOP + i * ROW;
    const [left, right] = [Math.min(LEVEL, xOf(ratio)), Math.max(LEVEL, xOf(ratio))];
    return (
      `<text x="12" y="${y + 12}" font-weight="bold">${job}</text><text x="230" y="${y + 12}">${peer}</text>` +
      `<rect x="${left}" y="${y + 1}" width="${Math.max(right - left, 1)}" height="14" fill="${ratio < 1 ? '#c2571a' : '#2563a8'}"/>` +
      `<text x="${right + 5}" y="${y + 12}">${showRatio(ratio)}</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="24" font-size="15">Speed of fieldtag as a multiple of each peer's, on an order with ten items. Orange: the peer wins.</text>`,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
