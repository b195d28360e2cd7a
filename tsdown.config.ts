import { defineConfig } from 'tsdown';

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
  deps: { neverBundle: ['#peers'] },
  // One file for all that the entry points share loads faster than several.
  outputOptions: { codeSplitting: { groups: [{ name: 'core', test: CORE }] } },
  plugins: [
    {
      // No top-level constant has a side effect. Saying so lets a bundler drop the unused jobs.
      name: 'mark-constants-pure',
      renderChunk: (code, { fileName }) =>
        fileName.endsWith('.mjs')
          ? code.replace(/^(const \w+ = )(?=(new )?[\w.]+\()(?!async)/gm, '$1/* @__PURE__ */ ')
          : undefined,
    },
  ],
});
