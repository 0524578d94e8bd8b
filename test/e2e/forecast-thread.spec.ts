import { availableParallelism } from 'node:os';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DAY_MS } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { FleetLedger } from '#libs/ledger';
import { openBackend } from '#libs/runtime';
// The thread's module is JavaScript, so it is found beside the build alone.
import { ForecastThread } from '../../dist/libs/runtime/src/forecast-thread.js';
import { tamper } from '../support/damage.js';
import { START } from '../support/ledger-rig.js';
import { fleetOfBallScrews } from '../support/plant.js';
import { scratchFolder } from '../support/scratch.js';

const IDS = Array.from({ length: 30 }, (_, n) => `a${n}`);
const FLEET = parseFleet(`${fleetOfBallScrews(IDS)}\ndefaults: { backlash_limit: 0.1 mm }`, 'f');
const now = () => START + 70 * DAY_MS;

const recordsOf = (n: number) =>
  Array.from({ length: 9 }, (_, week) => ({
    ts: START + 7 * week * DAY_MS,
    ...{ interval_s: 3000, revolutions: 50_000, load_n: 1000 + 10 * n },
    backlash_mm: 0.02 + (0.002 + n / 20_000) * week,
  }));

async function forecastsWith(helps: boolean, harm = undefined) {
  const settings = { dataFolder: scratchFolder(), rawRetentionMs: 100 * DAY_MS, usesStore: true };
  const { log, store, close } = await openBackend(settings, 'exclusive', () => {});
  const helper = new ForecastThread(settings, () => {});
  onTestFinished(() => helper.close().then(close));
  const forecast = vi.spyOn(helper, 'forecast');
  await log.append(IDS.map((axis, n) => ({ axis, records: recordsOf(n) })));
  const ledger = await FleetLedger.open(FLEET, log, store, now, helps ? { helper } : {});
  await ledger.read(0);
  await ledger.flush('none');
  harm?.(settings.dataFolder);
  if (helps) await expect.poll(() => helper.isReadyFor(() => Infinity, false)).toBe(true);
  await ledger.flush('all');
  const checkpoints = await log.checkpoints();
  return {
    states: IDS.map((id) => ({ ...checkpoints.get(id), alerts: 'their ids are random' })),
    byHelper: forecast.mock.settledResults.filter(({ value }) => value).length,
    setAside: [...ledger.setAside.keys()],
  };
}

describe.skipIf(availableParallelism() < 2)('the forecast thread', () => {
  it("gives the same forecasts, with the siblings' lessons", async () => {
    const [alone, helped] = [await forecastsWith(false), await forecastsWith(true)];
    expect(helped.byHelper).toBeGreaterThan(6);
    expect(helped.states[0].prognosis.forecast.reasons.join()).toMatch(
      /rate comes from \d+ other lives/,
    );
    expect(helped.states).toEqual(alone.states);
  });

  it('leaves a damaged axis to the ledger, which sets it aside and forecasts the rest', async () => {
    const { states, setAside } = await forecastsWith(true, (folder) =>
      tamper(folder, `UPDATE marks SET crc = 1 WHERE axis = 'a0'`),
    );
    expect(setAside).toEqual(['a0']);
    expect(states.filter(({ prognosis }) => prognosis?.forecast)).toHaveLength(29);
  });
});
