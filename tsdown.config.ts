import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';

/** These ship as ES modules only, which Jest cannot `require`, so they are built in. */
const INLINED = ['@remix-run/multipart-parser', '@remix-run/headers'];

const CORE = /[\\/](decorators|src[\\/](?!adapters|config|data)\w+)[\\/].*(?<!\.d)\.ts$/;

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    config: 'src/config/index.ts',
    data: 'src/data/index.ts',
    nest: 'src/adapters/nest/index.ts',
    express: 'src/adapters/express/index.ts',
    fastify: 'src/adapters/fastify/index.ts',
  },
  format: ['esm', 'cjs'],
  target: 'es2022',
  tsconfig: 'tsconfig.build.json',
  dts: true,
  checks: { pluginTimings: false },
  // The user's runtime or bundler must resolve this, as it picks the build of class-transformer.
  deps: { neverBundle: ['#peers'], onlyBundle: INLINED },
  outputOptions: {
    // In sloppy mode, a write to a frozen object fails silently.
    strict: true,
    // One file for all that the entry points share loads faster than several.
    codeSplitting: { groups: [{ name: 'core', test: CORE }] },
  },
  plugins: [
    {
      name: 'ship-licenses',
      generateBundle() {
        const source = INLINED.map(
          (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
        ).join('\n');
        this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES', source });
      },
    },
    {
      // No top-level constant has a side effect. Saying so lets a bundler drop the unused jobs.
      name: 'mark-constants-pure',
      renderChunk: (code, { fileName }) =>
        fileName.endsWith('.mjs')
          ? code.replace(/^(const [\w$]+ = )(?=(new )?[\w$.]+\()(?!async)/gm, '$1/* @__PURE__ */ ')
          : undefined,
    },
  ],
});
