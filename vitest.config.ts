import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const root = fileURLToPath(new URL('.', import.meta.url));

/**
 * `npm run test:quick`. Specs beside the code need no server, browser or build; those that do are in
 * test/. Left out too are the long sweeps: simulated years, random inputs and crashes, and costs.
 */
const quick = {
  include: ['{apps,libs}/**/*.spec.ts'],
  exclude: [...defaultExclude, 'libs/simulator/**', '**/{properties,cost,fleet-ledger}.spec.ts'],
  // Loading the libraries again for each file would be over a quarter of the run.
  isolate: false,
};

/** The long files start first, so that none of them runs alone at the end. */
class LongFirst extends BaseSequencer {
  override async sort(files) {
    const rank = ({ moduleId }) =>
      ['/test/accuracy/', '/test/deploy/', '/test/plant/', '/outages.'].findLastIndex((part) =>
        moduleId.includes(part),
      );
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}

export default defineConfig(({ mode }) => ({
  resolve: {
    // Specs run the source; only the end-to-end tests start the build.
    alias: [{ find: /^#(libs|apps)\/(.+)$/, replacement: `${root}$1/$2/src/index.ts` }],
  },
  test: {
    include: ['{apps,libs,test}/**/*.spec.ts'],
    maxWorkers: 2,
    sequence: { sequencer: LongFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    ...(mode === 'quick' && quick),
  },
}));
