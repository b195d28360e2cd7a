import { SourceMap, type SourceMapping, type SourceMapPayload } from 'node:module';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import type { Figure } from '../harness.js';

/** What still shows as 33.8 kB. The aim is under zod's 25 kB. */
const MOST_GZIPPED_BYTES = 33_850;

/** The parts of the bundle, each by the paths of its source files. The first that fits counts. */
const PARTS: [name: string, files: RegExp][] = [
  ['dependencies', /node_modules|decorators\/peers/],
  ['ORMs', /src\/orm/],
  ['constraints and transforms', /src\/validate|codec\/(peers|transforms|user-code)/],
  ['declarations', /decorators|src\/schema/],
  ['generating code', /generate|codegen/],
  ['readers', /src\/codec/],
  ['issues', /src\/errors/],
  ['scalars', /src\/values/],
  ['copying and helpers', /./],
];

const kB = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;

export function bundle(): Figure[] {
  const { outputFiles } = buildSync({
    stdin: { contents: `export { field, decode } from 'fieldtag'`, resolveDir: process.cwd() },
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    sourcemap: 'external',
    outfile: 'bundle.js',
    write: false,
  });
  const [map, code] = [outputFiles[0]!, outputFiles[1]!];
  const gzipped = gzipSync(code.contents).length;
  const parts = sizesOfParts(code.text, JSON.parse(map.text) as SourceMapPayload);
  return [
    {
      name: 'Browser bundle of `field` and `decode`, with its dependencies (must 33.8 kB gzipped, aim 25 kB)',
      value: `${kB(code.contents.length)} minified, ${kB(gzipped)} gzipped`,
      holds: gzipped < MOST_GZIPPED_BYTES,
    },
    ...parts.map(([name, bytes]) => ({ name: `Of that, minified: ${name}`, value: kB(bytes) })),
  ];
}

/** The build has merged the source files, but starts each with a `//#region` line that names it. */
function sizesOfParts(code: string, payload: SourceMapPayload): [string, number][] {
  const filesByLine = new Map(
    payload.sources.map((source, i) => {
      let file = source;
      const lines = payload.sourcesContent[i]!.split('\n');
      return [source, lines.map((line) => (file = /^\/\/#region (.*)/.exec(line)?.[1] ?? file))];
    }),
  );
  const map = new SourceMap(payload);
  const sizes = new Map<string, number>();
  code.split('\n').forEach(({ length }, line) => {
    for (let column = 0; column < length; column++) {
      const { originalSource, originalLine } = map.findEntry(line, column) as SourceMapping;
      const file = filesByLine.get(originalSource)?.[originalLine] ?? 'node_modules';
      const [name] = PARTS.find(([, files]) => files.test(file))!;
      sizes.set(name, (sizes.get(name) ?? 0) + 1);
    }
  });
  return [...sizes].sort(([, a], [, b]) => b - a);
}
