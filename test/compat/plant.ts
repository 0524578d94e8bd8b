// What happens in the recorded plant. The surface of every release is held against it, so only add.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { until } from './build.js';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/** Long past, so that a test which leans on the real date fails at once and not in some years. */
export const RECORDED_AT = Date.parse('2026-06-10T10:05:00Z');
export const REOPENED_AT = RECORDED_AT + 15 * MINUTE;

export const SAW = 'Säge 1,z=a';
export const axisPath = (id: string) => `/api/v1/axes/${encodeURIComponent(id)}`;

const daysAgo = (days: number) => RECORDED_AT - days * DAY;
const minutesAgo = (minutes: number) => RECORDED_AT - minutes * MINUTE;
const times = (count: number, make) => Array.from({ length: count }, (_, n) => make(n));

const SIGNALS = {
  lift: (n) => ({ rpm: n % 7 === 3 ? 0 : 120 + 13 * (n % 5), load_n: 700 + 31 * (n % 6) }),
  [SAW]: (n) => ({ velocity_mm_s: 4 + (n % 4) }),
  'mill-x': (n) => ({
    position_mm: 100 + 170 * (n % 5),
    load_pct: n % 9 === 4 ? null : 40 - 17 * (n % 6),
  }),
  press: (n) => ({ rpm: 200 + 10 * (n % 8), current_a: 3 + 0.5 * (n % 3) }),
};

const stream = (axis: string, from: number, count: number) =>
  times(count, (n) => ({ ts: from + n * 30_000, ...SIGNALS[axis](n) }));

/** By axis. `lift` wears out and is replaced, the saw is past its limit and has fallen silent. */
function history() {
  const shifts = (count, fields) =>
    times(count, (n) => ({ ts: daysAgo(199 - 9 * n), interval_s: 2 * 3600, ...fields(n) }));
  return {
    lift: [
      ...shifts(22, (n) => ({ revolutions: 15_000 + 100 * n, load_n: 800 + 5 * n })),
      ...[0.04, 0.058, 0.071, 0.09, 0.104, 0.122, 0.139, 0.156].map((backlash_mm, n) => ({
        ts: daysAgo(200 - 18 * n),
        backlash_mm,
      })),
      { ts: daysAgo(120), event: 'lubricated' },
      { ts: daysAgo(70), event: 'replaced' },
      ...[0.041, 0.05, 0.061].map((backlash_mm, n) => ({ ts: daysAgo(69 - 25 * n), backlash_mm })),
      { ts: daysAgo(12), backlash_mm: 0.65 },
      ...stream('lift', daysAgo(60), 20),
    ],
    [SAW]: [
      ...stream(SAW, daysAgo(40), 12),
      ...stream(SAW, daysAgo(5), 12),
      ...[0.12, 0.16, 0.21, 0.23].map((backlash_mm, n) => ({
        ts: daysAgo(150 - 48 * n),
        backlash_mm,
      })),
    ],
    'mill-x': [
      ...stream('mill-x', daysAgo(45), 20),
      ...stream('mill-x', daysAgo(8) + 50 * MINUTE, 20),
      ...times(6, (n) => ({ ts: daysAgo(100 - 18 * n), drag_torque_nm: 0.8 - 0.02 * n })),
      ...[100, 700].map((at_mm) => ({
        ts: daysAgo(30),
        at_mm,
        backlash_mm: at_mm / 1e5,
        compensation_mm: 0.004,
        temperature_c: 24,
      })),
      { ts: daysAgo(29), event: 'adjusted' },
    ],
    press: [
      ...times(8, (n) => ({ ts: daysAgo(90 - 10 * n), revolutions_total: 4e5 * n, load_n: 9000 })),
      ...stream('press', daysAgo(3), 20),
    ],
    feed: [
      { ts: daysAgo(20), interval_s: 900, operating_s: 600, travel_mm: 5e4, torque_nm: 4 },
      ...times(2, (n) => ({
        ts: daysAgo(15 - n),
        travel_total_mm: 1e6 * n,
        operating_total_s: 9000 * n,
      })),
      ...times(2, (n) => ({ ts: minutesAgo(200 - 30 * n), rpm: 60 - 60 * n, on_change: true })),
    ],
  };
}

const rowsOf = (byAxis) =>
  Object.entries(byAxis).flatMap(([axis, records]) => records.map((r) => ({ axis, ...r })));

function writeRows(file: string, rows: object[]) {
  writeFileSync(file, rows.map((row) => JSON.stringify(row)).join('\n'));
  return file;
}

export const writeHistory = (folder: string) =>
  writeRows(join(folder, 'history.jsonl'), rowsOf(history()));

// Steps are plain data, so that a recording can keep those that its results belong to.
const records = (axis, body) => ({ post: `${axisPath(axis)}/records`, body });
const voiding = (axis, body) => ({ post: `${axisPath(axis)}/voids`, body });
const answer = (axis, kind, action, body) => ({ alert: { axis, kind }, action, body });

export const LIFE = [
  { import: rowsOf(history()) },
  ...['lift', 'mill-x', 'press'].map((axis) => ({
    publish: `screwlife/${axis}/telemetry`,
    body: stream(axis, minutesAgo(70), 30),
  })),
  { publish: 'screwlife/nobody/telemetry', body: { rpm: 1 } },
  {
    publish: 'plant/mill/data',
    body: { stamp: minutesAgo(50), values: [{ temp: 2000, q: 'fine' }] },
  },
  records('lift', [{ ts: minutesAgo(40), temperature_c: 140, colour: 'red' }, { rpm: 'fast' }]),
  records('press', { ts: minutesAgo(39), temperature_c: 95 }),
  voiding('lift', {
    from: daysAgo(12),
    scope: 'backlash',
    reason: 'a slipped "point"',
    instead: [{ ts: daysAgo(12), backlash_mm: 0.065 }],
  }),
  voiding('mill-x', { from: daysAgo(45), to: daysAgo(45) + 3 * MINUTE, scope: 'duty' }),
  answer(SAW, 'limit_reached', 'acknowledge', { by: 'night shift' }),
  answer('press', 'temperature', 'snooze', { hours: 48 }),
  answer('lift', 'temperature', 'acknowledge', {}),
  answer('lift', 'temperature', 'snooze', { hours: 2 }),
  records('feed', { ts: minutesAgo(38), temperature_c: 90 }),
  answer('feed', 'temperature', 'acknowledge', { by: 'stores' }),
  records('feed', { ts: minutesAgo(37), event: 'replaced' }),
];

/**
 * Acknowledged just before the process is killed. From here on a void of duty lasts to the end of
 * its run, since releases differ on whether a voided sample's values are held afterwards.
 */
export const LAST_WORDS = [
  records('lift', [
    ...stream('lift', minutesAgo(10), 12),
    { ts: minutesAgo(3), event: 'lubricated' },
  ]),
  records('mill-x', stream('mill-x', minutesAgo(70) + 10_000, 5)),
  records('press', [
    ...stream('press', minutesAgo(8), 10),
    { ts: minutesAgo(2), backlash_mm: 0.01 },
  ]),
  voiding('press', { from: daysAgo(3) + 5 * MINUTE, to: daysAgo(3) + HOUR, reason: 'a test run' }),
];

export const AFTER_THE_UPGRADE = [
  // The first of each follows on from values that were held before.
  records('lift', [{ ts: minutesAgo(4), rpm: 90 }, ...stream('lift', minutesAgo(3.5), 20)]),
  records('press', [
    { ts: minutesAgo(3), rpm: 50 },
    { ts: minutesAgo(2.5), rpm: 0 },
  ]),
  // Late, among samples that came live, were imported, and were imported when already old.
  records('lift', stream('lift', minutesAgo(68) + 7000, 4)),
  records('mill-x', stream('mill-x', daysAgo(8) + 54 * MINUTE + 9000, 4)),
  { import: rowsOf({ lift: stream('lift', daysAgo(60) + 2 * MINUTE + 11_000, 4) }) },
  records('mill-x', { ts: RECORDED_AT + HOUR / 6, backlash_mm: 0.008, at_mm: 700 }),
  voiding('lift', { from: daysAgo(44), scope: 'backlash' }),
  voiding('lift', { from: daysAgo(60) + 6 * MINUTE, to: daysAgo(60) + HOUR, scope: 'duty' }),
  answer(SAW, 'telemetry_silent', 'acknowledge', { by: 'day shift' }),
];

/** Does one step to a running service. Returns the answer, with the route or command that gave it. */
export async function perform(step, { build, service, flags, folder }) {
  if (step.import) {
    const args = [
      'import',
      ...flags,
      writeRows(join(folder, 'import.jsonl'), step.import),
      '--json',
    ];
    return ['import --json', JSON.parse(await build.run(args))];
  }
  if (step.publish) {
    const client = await connectAsync(service.mqttUrl, { reconnectPeriod: 0 });
    await client.publishAsync(step.publish, JSON.stringify(step.body), { qos: 1 });
    await client.endAsync();
    return [`publish ${step.publish}`, undefined];
  }
  if (step.post) {
    const route = step.post.replace(/axes\/[^/]+/, 'axes/{id}');
    return [`POST ${route}`, await service.ask(step.post, step.body)];
  }
  const { axis, kind } = step.alert;
  // While forecasts are still being made, an alert may give way to another of its kind.
  await service.settled();
  const { id } = await until(`the alert ${kind} of ${axis}`, async () =>
    (await service.ask('/api/v1/alerts')).alerts.find((a) => a.axis === axis && a.kind === kind),
  );
  const path = (name: string) => `/api/v1/alerts/${name}/${step.action}`;
  return [`POST ${path('{id}')}`, await service.ask(path(id), step.body)];
}

export async function performAll(steps, site) {
  const answers = [];
  for (const step of steps) answers.push(await perform(step, site));
  await site.service.settled();
  return answers;
}
