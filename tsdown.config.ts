import { defineConfig } from 'tsdown';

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
  // The user's bundler must resolve these, as it picks the build of class-transformer.
  deps: { neverBundle: [/^#class-transformer\//] },
});
