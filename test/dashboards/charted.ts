import { DAY_MS } from '#libs/duty';
import { loadInfluxStore } from '#libs/store';
import { ChartFeed } from '../../libs/ledger/src/charts/chart-feed.js';
import { ball, day, lead, reading, readingsOf, report, run } from '../support/forecast-rig.js';
import { influxSettings, uniqueName } from '../support/servers.js';

export const NOW = day(200);

const weekly = (valueAt) => readingsOf(196, 7, valueAt);
const wearing = (days) => 0.02 + days / 1600;
const dragOf = (days) => ({ ts: day(days), torqueNm: 1 - days / 600 + 0.01 * Math.sin(days) });
const preloaded = { ...ball, screw: { ...ball.screw, preloadN: 100 }, backlashLimitMm: undefined };

export const SUSPECT = reading(179, 0.19);

/** An axis and its history for each limit. The lead screw has three weeks left. */
export const CASES = {
  backlash: [
    lead,
    run(lead, [{ days: 200 }], {
      readings: [...weekly((days) => wearing(days) - 0.008), SUSPECT].sort((a, b) => a.ts - b.ts),
    }),
  ],
  preload: [
    preloaded,
    run(preloaded, [{ days: 200, loadN: 200 }], {
      dragReadings: Array.from({ length: 100 }, (_, n) => dragOf(2 * n)),
    }),
  ],
  fatigue: [{ ...ball, backlashLimitMm: undefined }, run(ball, [{ days: 200, loadN: 1100 }])],
};

/** A database that is written as the forecaster writes it, on a clock of its own. */
export async function chartedDatabase(server) {
  const [database, clock, feed] = [uniqueName(), { now: NOW }, new ChartFeed()];
  const now = () => clock.now;
  const InfluxStore = await loadInfluxStore();
  // Each write is by a new store, as after a restart or a move to another forecaster.
  const store = () =>
    new InfluxStore(influxSettings(server, database), { rawRetentionMs: 36_500 * DAY_MS, now });

  /** Forecasts an axis and charts it, with `changes` to its report. */
  async function chart(id, [axis, history], changes = {}) {
    const { prognosis, ...made } = report({ ...axis, id }, history, { asOf: NOW });
    feed.forecast(id, prognosis.band, history);
    feed.offer(
      { ...axis, id },
      { ...made, ...changes },
      { prognosis, alerts: { live: [] } },
      now(),
    );
    const written = feed.drain();
    await store().write(written);
    return { ...made, prognosis, drawing: written[0].chart.drawing };
  }
  return { database, clock, now, store, chart };
}
