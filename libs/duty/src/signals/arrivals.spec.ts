import { expect, it } from 'vitest';
import { HOUR_MS } from '../time.js';
import { ArrivalWatch } from './arrivals.js';

const NOW = Date.UTC(2026, 2, 2, 8);

/** Arrivals are [seconds from now, ms that the stamp is ahead of that, fields]. */
function after(arrivals) {
  const watch = new ArrivalWatch();
  for (const [seconds, aheadMs, fields = { rpm: 1 }] of arrivals) {
    const at = NOW + 1000 * seconds;
    watch.take([{ ts: at + aheadMs, ...fields }], at, true);
  }
  const { heardAt, clock } = watch.state;
  return { heard: heardAt && (heardAt - NOW) / 1000, clock: clock?.cause };
}
const seconds = (count: number, aheadMs: (second: number) => number) =>
  Array.from({ length: count }, (_, second) => [second, aheadMs(second)]);

// prettier-ignore
it.for([
  ['a record far ahead is heard when it arrives', [[0, 20 * HOUR_MS], [5, 0]], 5, 'clock_ahead'],
  ['that clears after an hour of right stamps', [[0, 20 * HOUR_MS], [3600, 0]], 3600, undefined],
  ['a clock a little ahead is no fault', [[0, 120_000]], 0, undefined],
  ['a clock that stays behind is heard on arrival', seconds(20, () => -9 * HOUR_MS), 19, 'clock_behind'],
  ['a backlog is heard by its stamps', seconds(20, (s) => 60_000 * s - HOUR_MS), 19 * 61 - 3600, undefined],
  ['a record that is sent again and again is not news', seconds(60, (s) => -1000 * s - HOUR_MS), -3600, undefined],
  ['unknown values are no sign of life', [[0, 0], [9, 0, { rpm: null, on_change: 1 }]], 0, undefined],
  ['a sender of nothing else is silent from its first', [[0, 0, { rpm: null }], [9, 0, { rpm: null }]], 0, undefined],
  ['word that nothing has changed is a sign of life', [[0, 0], [9, 0, { on_change: 1 }]], 9, undefined],
  ['a reading by hand is not telemetry', [[0, 9 * HOUR_MS, { backlash_mm: 0.1 }]], null, undefined],
] as const)('%s', ([, arrivals, heard, clock]) => {
  expect(after(arrivals)).toEqual({ heard, clock });
});
