import { describe, expect, it } from 'vitest';
import {
  DAY_MS,
  HOUR_MS,
  hoursOf,
  markOf,
  markOfVoid,
  nothingHeld,
  startOfDay,
} from '#libs/prognosis';
import { ALL_TIME, loadInfluxStore } from '#libs/store';
import { lead, readingsOf, report, run } from '../support/forecast-rig.js';
import { influxRows, influxSettings, uniqueName, useServers } from '../support/servers.js';
import { valuesOf, viewer } from './viewer.js';

const NOON = startOfDay(Date.now()) + 12 * HOUR_MS;
const LEAD = { axis: 'lead' };
const worn = report(
  lead,
  run(lead, [{ days: 100 }], { readings: readingsOf(100, 10, (d) => 0.05 + d / 2000) }),
);

describe('chart points that are written again', () => {
  const servers = useServers(['influx']);

  async function open() {
    const [database, clock] = [uniqueName(), { now: NOON }];
    const now = () => clock.now;
    const InfluxStore = await loadInfluxStore();
    // Each write is by a new store, as after a restart or a move to another forecaster.
    const store = () =>
      new InfluxStore(influxSettings(servers.influx, database), { rawRetentionMs: DAY_MS, now });
    const write = (change) => store().write([{ id: 'lead', axis: lead, ...change }]);
    const chart = (changes, band) => {
      const report = { ...worn, ...changes };
      return write({ id: report.id, chart: { report, band, alerts: [] } });
    };
    return { database, clock, store, write, chart, view: viewer(servers.influx, database, now) };
  }

  it('show the last band only, when it moves, shortens or goes', async () => {
    const { chart, view } = await open();
    const { band } = worn.prognosis;
    const shorter = band.slice(0, 4).map((point) => ({ ...point, ts: point.ts + 5000 }));
    expect(band.length).toBeGreaterThan(shorter.length);
    for (const points of [band, shorter, []]) {
      await chart({}, points);
      await chart({});
      expect(await view('axis/Backlash and forecast/B', LEAD)).toEqual(
        points.map(({ ts, p10, p50, p90 }, slot) => ({
          Time: slot,
          At: new Date(ts),
          Low: p10,
          Forecast: p50,
          High: p90,
        })),
      );
    }
  });

  it('forget a figure, a date and reasons that have gone', async () => {
    const { chart, view } = await open();
    const reasons = Array.from({ length: 20 }, (_, n) => `Because ${n}.`);
    await chart({ forecast: { ...worn.forecast, reasons } });
    const notes = (await view('axis/Alerts and reasons/A', LEAD)).map(({ Note }) => Note);
    expect(notes.join(' ').match(/Because \d+\./g)).toEqual(reasons);
    expect(await view('plan/Replacements/A')).toHaveLength(1);
    expect(await view('axis/Life used/B', LEAD)).toHaveLength(1);

    await chart({
      forecast: null,
      models: { ...worn.models, backlash_trend: null },
      data_gaps: [],
    });
    expect(await view('axis/Outlook/A', LEAD)).toMatchObject([
      { Earliest: '', 'Backlash (mm)': '' },
    ]);
    for (const key of [
      'axis/Alerts and reasons/A',
      'axis/Life used/B',
      'axis/Operating hours left/A',
      'plan/Replacements/A',
    ]) {
      expect(await view(key, LEAD), key).toEqual([]);
    }
  });

  it('are green only on evidence, and forget a need that is met', async () => {
    const { chart, view, database } = await open();
    const fields = () =>
      influxRows(servers.influx, database, 'SELECT basis, needs, overdue FROM raw.state');
    const green = async () => valuesOf(await view('fleet/OK/A'));
    await chart({ status: 'ok', basis: 'estimated', needs: ['reading', 'load'], overdue: true });
    expect(await fields()).toMatchObject([
      { basis: 'estimated', needs: 'reading,load', overdue: 1 },
    ]);
    expect(await view('axis/Outlook/A', LEAD)).toMatchObject([
      { Status: 'Needs a reading', Likely: 'Overdue' },
    ]);
    expect(await green()).toEqual([]);
    await chart({ status: 'ok', basis: 'measured', needs: [], overdue: false });
    expect(await fields()).toMatchObject([{ basis: 'measured', needs: '', overdue: 0 }]);
    expect(await green()).toEqual([1]);
  });

  it('keep one row through a new name and a new day, and none for an axis that left', async () => {
    const { chart, view, clock } = await open();
    const fleet = async () => (await view('fleet/Axes by urgency/A')).map((r) => [r.Axis, r.Plant]);
    const gone = ['gone', 'Old'];
    await chart({ id: 'gone', plant: 'Old' });
    await chart({ plant: 'First' });
    await chart({ plant: 'Second\\' });
    expect(await fleet()).toEqual([gone, ['lead', 'Second\\']]);

    clock.now = NOON + 12.5 * HOUR_MS;
    expect(await fleet()).toEqual([gone, ['lead', 'Second\\']]);
    await chart({ plant: 'Third' });
    expect(await fleet()).toEqual([gone, ['lead', 'Third']]);

    clock.now = NOON + 13 * HOUR_MS;
    expect(await fleet()).toEqual([['lead', 'Third']]);
    expect(valuesOf(await view('fleet/$plant'))).toEqual(['Third']);
    expect(valuesOf(await view('axis/$axis'))).toEqual(['lead']);
  });

  it('hide what is voided, whichever came first, and leave the history as it was', async () => {
    const { write, view, store } = await open();
    const at = (hours) => NOON - DAY_MS + hours * HOUR_MS;
    const marks = [0, 1, 2, 3].map((n) =>
      markOf({ ts: at(n + 0.5), backlash_mm: n, event: 'lubricated' }),
    );
    const samples = [0, 1, 2, 3].flatMap((n) =>
      [0.1, 0.2].map((part) => ({ ts: at(n + part), rpm: n + 1 })),
    );
    const hours = hoursOf(
      samples,
      { maxGapMs: HOUR_MS / 2, travelFrom: 'speed', cuts: [] },
      nothingHeld(),
    );
    const voiding = (from, to, scope) =>
      write({ marks: [markOfVoid({ from: at(from), to: at(to), scope })] });
    const shown = async (key) => valuesOf(await view(key, LEAD));

    await write({ marks: marks.toSpliced(2, 1), hours: hours.toSpliced(2, 1) });
    await voiding(1, 3, 'all');
    await write({ marks: [marks[2]], hours: [hours[2]] });
    await voiding(3.25, 4, 'lubricated');

    expect(await shown('axis/Backlash and forecast/A')).toEqual([0, 3]);
    expect(await view('axis/@Maintenance', LEAD)).toMatchObject([{ time: at(0.5) }]);
    expect(await shown('axis/Speed/A')).toEqual([expect.closeTo(1), expect.closeTo(4)]);
    expect(await store().hours('lead', ALL_TIME, 9)).toEqual(hours);
    expect(await store().marks('lead', ALL_TIME)).toEqual(expect.arrayContaining(marks));
  });
});
