import fc from 'fast-check';
import { configure } from 'fieldtag';

configure({ codegen: process.env.FIELDTAG_CODEGEN !== 'off' });

// `npm run fuzz` sets these for a long run on fresh input.
fc.configureGlobal({
  seed: process.env.FUZZ_RUNS ? Number(process.env.FUZZ_SEED ?? Date.now()) : 20_310_304,
  numRuns: Number(process.env.FUZZ_RUNS ?? 300),
});
