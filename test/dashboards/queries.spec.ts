import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { byUrgency, groupBy, likelyText, standingOf } from '#libs/prognosis';
import { scratchFile } from '../support/scratch.js';
import { runJson, serve } from '../support/screwlife.js';
import { plantFlags, uniqueName, useServers } from '../support/servers.js';
import {
  AXES,
  BALL,
  DUTY,
  FLEET,
  LEAD,
  LUBRICATED,
  MISTAKE,
  READINGS,
  RECORDS,
} from './odd-plant.js';
import { QUERIES } from './provisioned.js';
import { valuesOf, viewer } from './viewer.js';

const PATIENCE = { timeout: 45_000, interval: 1000 };
const ROLES = ['ingest', 'forecaster', 'api'];
const FILTERS = [
  {},
  { plant: ['=1+1'] },
  { plant: ['North\\', '(none)'] },
  { plant: ['=1+1'], machine: ['<b>x</b>'] },
  { machine: [`a'b"c\\`, 'press'] },
];

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const distinct = (values) => [...new Set(values)].sort();
const near = (value) => expect.closeTo(value, 3 - Math.ceil(Math.log10(value)));
const date = (iso) => iso?.slice(0, 10) ?? '';
const nameOf = (text) => text ?? '(none)';
const entryOf = (id) => AXES.find((axis) => axis.id === id);
const limitOf = ({ screw }) => (screw === 'lead' ? 0.15 : -1);

const outlookOf = ({ forecast, models, ...axis }) => ({
  Plant: nameOf(axis.plant),
  Machine: nameOf(axis.machine),
  Status: standingOf(axis).label,
  Earliest: date(forecast?.replace_at.p10),
  Likely: likelyText(axis, date(forecast?.replace_at.p50) || null) ?? '',
  Latest: date(forecast?.replace_at.p90),
  'Limited by': forecast?.governed_by ?? '',
  'Backlash (mm)': models.backlash_trend?.backlash_mm.toFixed(3) ?? '',
  'Limit (mm)': axis.screw === 'lead' ? '0.150' : '',
  'L10 used': models.fatigue ? `${Math.round(models.fatigue.life_used * 100)} %` : '',
  Telemetry: axis.stale ? 'Silent' : '',
});

async function checkVariables(view, board, axes) {
  const options = async (key, choices) => valuesOf(await view(`${board}/${key}`, choices)).sort();
  expect(await options('$plant')).toEqual(distinct(axes.map(({ plant }) => nameOf(plant))));
  expect(await options('$machine')).toEqual(distinct(axes.map(({ machine }) => nameOf(machine))));
  expect(await options('$machine', { plant: ['=1+1'] })).toEqual(['<b>x</b>', `a'b"c\\`]);
}

async function checkFleet(view, axes, alertsOf) {
  const counts = {
    'Replace now': ({ status }) => status === 'replace',
    Plan: ({ status }) => status === 'plan',
    OK: ({ status, basis, needs }) => status === 'ok' && basis === 'measured' && needs.length === 0,
    'Silent or no data': ({ stale, status }) => stale || status === 'no_data',
    'With alerts': ({ id }) => alertsOf(id).length > 0,
    Axes: () => true,
  };
  for (const [title, counted] of Object.entries(counts)) {
    expect(sum(valuesOf(await view(`fleet/${title}/A`))), title).toBe(axes.filter(counted).length);
  }
  expect(await view('fleet/Axes by urgency/A')).toEqual(
    axes.map((axis) => ({
      Axis: axis.id,
      ...outlookOf(axis),
      Alerts: alertsOf(axis.id)
        .map(({ title }) => title)
        .join(', '),
    })),
  );
}

async function checkPlan(view, axes) {
  const now = new Date();
  const end = new Date(now).setFullYear(now.getFullYear() + 1);
  const due = axes.flatMap((axis) => {
    const at = axis.status === 'replace' ? +now : Date.parse(axis.forecast?.replace_at.p10);
    if (!(at <= end)) return [];
    const { part_number, cost } = entryOf(axis.id);
    const { Plant, Machine, Status, Earliest, Likely } = outlookOf(axis);
    const Month = new Date(Math.max(+now, at)).toISOString().slice(0, 7);
    const [Part, Cost, Unpriced] = [part_number ?? axis.screw, cost ?? 0, cost ? 0 : 1];
    return { Axis: axis.id, Month, Plant, Machine, Part, Status, Earliest, Likely, Cost, Unpriced };
  });
  const total = (rows, name) => sum(rows.map((row) => row[name]));
  const figure = async (title) => sum(valuesOf(await view(`plan/${title}/A`)));
  const groups = (keyOf) =>
    [...groupBy(due, keyOf)].sort(([a], [b]) => a.localeCompare(b)).map(([, rows]) => rows);

  expect(await view('plan/Replacements/A')).toEqual(due);
  expect(await figure('Replacements due')).toBe(due.length);
  expect(await figure('Cost')).toBe(total(due, 'Cost'));
  expect(await figure('Without a price')).toBe(total(due, 'Unpriced'));
  expect(await view('plan/Cost by month/A')).toEqual(
    groups(({ Month }) => Month).map((rows) => ({
      Month: rows[0].Month,
      Cost: total(rows, 'Cost'),
    })),
  );
  expect(await view('plan/By month and machine/A')).toEqual(
    groups((row) => `${row.Month} ${row.Plant} ${row.Machine} ${row.Part}`).map((rows) => {
      const [{ Month, Plant, Machine, Part }] = rows;
      const [Cost, Unpriced] = [total(rows, 'Cost'), total(rows, 'Unpriced')];
      return { Month, Plant, Machine, Part, Quantity: rows.length, Cost, Unpriced };
    }),
  );
}

async function checkAxis(view, axis, alerts) {
  const { forecast, models } = axis;
  const figure = async (key, value) =>
    expect(valuesOf(await view(`axis/${key}`)).slice(-1), key).toEqual(value >= 0 ? [value] : []);
  expect(await view('axis/Outlook/A')).toEqual([
    {
      ...outlookOf(axis),
      Part: entryOf(axis.id).part_number ?? axis.screw,
      'Measure next': date(forecast?.next_measurement_at),
    },
  ]);
  expect(await view('axis/Alerts and reasons/A')).toEqual([
    ...alerts.map((a) => ({ Topic: a.title, Note: `${a.message} ${a.cause} ${a.action}` })),
    ...(forecast?.reasons ?? []).map((Note) => ({ Topic: 'Reason', Note })),
    ...axis.data_gaps.map((Note) => ({ Topic: 'Data gap', Note })),
  ]);
  await figure('Backlash and forecast/Limit', limitOf(axis));
  expect(await view('axis/Backlash and forecast/Line')).toEqual(
    limitOf(axis) >= 0 ? [{ threshold1: limitOf(axis) }] : [],
  );
  await figure('Life used/A', models.fatigue?.life_used);
  await figure('Life used/B', models.backlash_trend?.backlash_mm / limitOf(axis));
  await figure('Operating hours left/A', forecast?.remaining_hours.p50 ?? -1);
}

async function checkHistory(view, axis, point) {
  expect(await view('axis/Backlash and forecast/A')).toMatchObject(
    READINGS.map(({ ts, backlash_mm }) => ({ time: ts, value: backlash_mm })),
  );
  expect(await view('axis/@Maintenance')).toMatchObject([
    { time: LUBRICATED.ts, events: 'lubricated' },
  ]);

  const band = await view('axis/Backlash and forecast/B');
  expect(Object.keys(band[0])[0]).toBe('At');
  expect(band[0].At).toEqual(new Date(axis.as_of));
  for (const [edge, quantile] of Object.entries({ High: 'p10', Forecast: 'p50' })) {
    const crossing = band.findIndex((row) => row[edge] >= limitOf(axis));
    const replaceAt = Date.parse(axis.forecast.replace_at[quantile]);
    expect(replaceAt).toBeGreaterThan(+band[crossing - 1].At);
    expect(replaceAt).toBeLessThanOrEqual(+band[crossing].At);
  }

  const { revolutions, operating_hours, equivalent_load_n } = axis.duty;
  const hourly = {
    Speed: revolutions / operating_hours / 60,
    Load: equivalent_load_n,
    PV: point.pv_mpa_m_s,
  };
  for (const [title, value] of Object.entries(hourly)) {
    // Three shifts of 90 minutes.
    expect(valuesOf(await view(`axis/${title}/A`)), title).toEqual(Array(6).fill(near(value)));
  }
  expect(valuesOf(await view('axis/PV/Limit'))).toEqual([point.pv_limit_mpa_m_s]);
  expect(await view('axis/PV/Line')).toEqual([{ threshold1: point.pv_limit_mpa_m_s }]);
}

async function checkPipeline(view, services) {
  const pointsOf = async (key, role) =>
    (await view(`pipeline/${key}`)).filter(({ roles }) => roles === role);
  for (const [key, role, metric] of [
    ['Lag/A', 'api', 'log_lag_entries'],
    ['Lag/B', 'forecaster', 'forecasts_waiting'],
    ['Outbox/A', 'forecaster', 'notifications_waiting'],
  ]) {
    expect((await pointsOf(key, role)).at(-1).value, key).toBe(
      await services[role].metric(`screwlife_${metric}`),
    );
  }
  for (const [key, role, metric] of [
    ['Throughput/A', 'api', 'records_accepted_total'],
    ['Throughput/B', 'forecaster', 'records_stored_total'],
    ['Rejects/A', 'api', 'rejects_total'],
  ]) {
    const rates = await pointsOf(key, role);
    const beats = await pointsOf('Memory/A', role);
    const area = sum(rates.map(({ time, value }, n) => (value * (time - beats[n].time)) / 1000));
    expect(area, key).toBeGreaterThan(0);
    expect(area, key).toBeCloseTo(await services[role].metric(`screwlife_${metric}`));
  }
  for (const role of ROLES) {
    const bytes = await services[role].metric('process_resident_memory_bytes');
    expect((await pointsOf('Memory/A', role)).at(-1).value / bytes).toBeCloseTo(1, 0);
    expect((await pointsOf('Parts up/A', role)).at(-1).value).toBe(1);
  }
}

/** It refuses every alert, so that the outbox fills. */
async function busyWebhook() {
  const server = createServer((_, response) => response.writeHead(503).end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

describe('every provisioned query', { timeout: 240_000 }, () => {
  const servers = useServers();

  it('gives what the API gives', async () => {
    const [name, fleet] = [uniqueName(), ['--fleet', scratchFile('fleet.yaml', FLEET)]];
    const flags = [...fleet, ...plantFlags(servers, name), '--webhook', await busyWebhook()];
    const services = Object.fromEntries(
      await Promise.all(ROLES.map(async (role) => [role, await serve([...flags, '--role', role])])),
    );
    const { api } = services;
    const [checked, run] = [new Set(), viewer(servers.influx, name)];
    const viewOf = (choices) => (key, more) => {
      checked.add(key);
      return run(key, { ...choices, ...more });
    };
    const view = viewOf({});
    for (const role of ROLES) {
      await expect
        .poll(async () => sum(valuesOf(await view(`alert/${role}/A`))))
        .toBeGreaterThan(0);
    }

    for (const [id, records] of Object.entries(RECORDS)) await api.postRecords(id, records);
    await api.postRecords('soon', [{ rpm: 'fast' }]);
    const readings = async () =>
      valuesOf(await run('axis/Backlash and forecast/A', { axis: LEAD }));
    await expect.poll(readings).toContain(MISTAKE.backlash_mm);
    await api.post(`/api/v1/axes/${encodeURIComponent(LEAD)}/voids`, { from: MISTAKE.ts });
    const point = await runJson([
      'check',
      ...fleet,
      '--axis',
      LEAD,
      '--load',
      `${DUTY.load_n} N`,
      '--rpm',
      `${DUTY.rpm}`,
    ]);

    await vi.waitFor(async () => {
      const axes = (await api.get('/api/v1/axes')).axes.sort(byUrgency);
      const { alerts } = await api.get('/api/v1/alerts');
      const alertsOf = (id) => alerts.filter(({ axis }) => axis === id);
      expect(distinct(axes.map(({ status }) => status))).toEqual([
        'no_data',
        'ok',
        'plan',
        'replace',
      ]);
      expect(axes.find(({ id }) => id === BALL).models.fatigue.life_used).toBeGreaterThan(0);

      await checkHistory(
        viewOf({ axis: LEAD }),
        axes.find(({ id }) => id === LEAD),
        point,
      );
      for (const axis of axes) await checkAxis(viewOf({ axis: axis.id }), axis, alertsOf(axis.id));
      expect(valuesOf(await view('axis/$axis')).sort()).toEqual(distinct(axes.map(({ id }) => id)));
      for (const board of ['fleet', 'plan']) await checkVariables(view, board, axes);
      for (const filter of FILTERS) {
        const chosen = axes.filter((axis) =>
          Object.entries(filter).every(([key, names]) => names.includes(nameOf(axis[key]))),
        );
        await checkFleet(viewOf(filter), chosen, alertsOf);
        await checkPlan(viewOf(filter), chosen);
      }
    }, PATIENCE);
    expect(await services.forecaster.metric('screwlife_notifications_waiting')).toBeGreaterThan(0);
    await vi.waitFor(() => checkPipeline(view, services), PATIENCE);

    await services.ingest.kill('SIGKILL');
    const aMinuteOn = Date.now() + 61_000;
    const later = viewer(servers.influx, name, () => aMinuteOn);
    await expect.poll(() => later('alert/api/A')).toHaveLength(1);
    expect(await later('alert/ingest/A')).toEqual([]);

    expect([...checked].sort()).toEqual(QUERIES.map(({ key }) => key).sort());
  });
});
