import { expect, it } from 'vitest';
import { DAY_MS } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { fromCheckpoints } from '#libs/report';
import { SCREWS } from '../../../../test/support/plant.js';
import { standings } from '../../../../test/support/standings.js';
import { axisGauges } from './axis-gauges.js';

const NOW = Date.parse('2026-06-01T00:00:00Z');
const DAY_S = DAY_MS / 1000;

async function scrape(axes, alerts = []) {
  const text = await axisGauges(
    axes.map((axis) => ({ ...axis, alerts })),
    NOW,
  );
  const lines = text.trimEnd().split('\n');
  const series = lines.filter((line) => !line.startsWith('#'));
  const entries = series.map((line) => /^screwlife_axis_(.*) (\S+)$/.exec(line).slice(1));
  return { lines, values: Object.fromEntries(entries.map(([k, v]) => [k, Number(v)])) };
}

const unheard = (axes) =>
  fromCheckpoints(parseFleet(`${SCREWS}axes: ${JSON.stringify(axes)}`, 'f.yaml'), new Map(), NOW);

it('gives the verdict in base units', async () => {
  const alerts = [{ severity: 'warning' }, { severity: 'warning' }, { severity: 'info' }];
  expect((await scrape(standings(NOW), alerts)).values).toMatchObject({
    'status{axis="due",status="plan",basis="measured",governed_by="backlash"}': 1,
    'time_left_seconds{axis="due",percentile="10"}': 20 * DAY_S,
    'time_left_seconds{axis="due",percentile="50"}': 60 * DAY_S,
    'time_left_seconds{axis="spent",percentile="90"}': 0,
    'order_by_timestamp_seconds{axis="due"}': NOW / 1000,
    'order_by_timestamp_seconds{axis="sound"}': NOW / 1000 + 670 * DAY_S,
    'backlash_meters{axis="due"}': expect.closeTo(30e-6, 12),
    'backlash_limit_meters{axis="due"}': expect.closeTo(150e-6, 12),
    'last_seen_timestamp_seconds{axis="due"}': NOW / 1000,
    'needs{axis="unlimited",need="backlash_limit"}': 1,
    'needs{axis="unlimited",need="load"}': 1,
    'open_alerts{axis="due",severity="warning"}': 2,
    'open_alerts{axis="due",severity="critical"}': 0,
  });
});

it('is green only on evidence, and orders nothing that must be measured first', async () => {
  const keys = Object.keys((await scrape(standings(NOW))).values);
  const axesWith = (pattern) =>
    keys.filter((key) => pattern.test(key)).map((key) => /axis="(\w+)"/.exec(key)[1]);
  expect(axesWith(/status="ok"/)).toEqual(['unlimited', 'guessed', 'sound']);
  expect(axesWith(/light="ok"/)).toEqual(['sound']);
  expect(axesWith(/^order_by/)).toEqual(['spent', 'due', 'unlimited', 'guessed', 'sound']);
});

it('leaves out what is unknown, and escapes names', async () => {
  const { values } = await scrape(unheard([{ id: 'a"} 1', screw: 'ball', plant: 'C:\\"ö' }]));
  const axis = String.raw`axis="a\"} 1"`;
  expect(values).toEqual({
    [String.raw`info{${axis},plant="C:\\\"ö",screw="ball"}`]: 1,
    [`status{${axis},status="no_data",basis="none"}`]: 1,
    [`standing{${axis},light="no_data",label="No data"}`]: 1,
    [`signal_faults{${axis}}`]: 0,
    [`open_alerts{${axis},severity="info"}`]: 0,
    [`open_alerts{${axis},severity="warning"}`]: 0,
    [`open_alerts{${axis},severity="critical"}`]: 0,
  });
});

it("keeps each gauge's lines together in a large fleet", async () => {
  const axes = Array.from({ length: 1200 }, (_, n) => ({ id: `a${n}`, screw: 'lead' }));
  const { lines } = await scrape(unheard(axes));
  const names = lines.map((line) => /screwlife_axis_\w+/.exec(line)[0]);
  expect(names.filter((name, n) => name !== names[n - 1])).toEqual([...new Set(names)]);
  expect(lines.filter((line) => line.startsWith('screwlife_axis_standing'))).toHaveLength(1200);
});
