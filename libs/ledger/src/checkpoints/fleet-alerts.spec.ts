import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { SqliteLog } from '#libs/log';
import { Database } from '#libs/sqlite';
import { SqliteStore } from '#libs/store';
import { SCREWS } from '../../../../test/support/plant.js';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { FleetLedger } from '../index.js';

const START = Date.UTC(2026, 0, 5);

/** One axis on the real log and store, with a clock, and an outbox that is always delivered. */
function plant(keys: string) {
  const steep = '  steep: { kind: lead, designation: Tr40x14P7, friction: 0.1 }\n';
  const fleet = parseFleet(`${SCREWS}${steep}axes: [{ id: a, max_gap: 25 h, ${keys} }]`, 'f.yaml');
  const database = Database.open(scratchFolder());
  const log = new SqliteLog(database);
  let ledger: FleetLedger | undefined;
  const rig = {
    now: START,
    sent: [],
    alerts: [],
    checkpoint: undefined,
    kinds: () => rig.alerts.filter(({ severity }) => severity !== 'info').map(({ kind }) => kind),
    restart: () => (ledger = undefined),
    async add(entry = {}) {
      const now = () => rig.now;
      const store = new SqliteStore(database, { rawRetentionMs: 400 * DAY_MS, now });
      await log.append([{ axis: 'a', ...entry }]);
      ledger ??= await FleetLedger.open(fleet, log, store, now);
      await ledger.read(0);
      await ledger.flush('all');
      for (const notification of ledger.outbox.waiting()) {
        if (notification.alert.severity !== 'info' && !notification.cleared)
          rig.sent.push(notification);
        ledger.outbox.delivered(notification, null);
      }
      await ledger.saveAlerts();
      rig.checkpoint = (await log.checkpoints()).get('a');
      rig.alerts = rig.checkpoint?.alerts.live.map(({ alert }) => alert) ?? [];
    },
    /** Moves the clock on, and sends records of that time. */
    after(ms: number, ...records) {
      rig.now += ms;
      return rig.add({ records: records.map((record) => ({ ts: rig.now, ...record })) });
    },
  };
  return rig;
}

const SHAFT = 'screw: ball, unsupported_length: 1500 mm, end_fixity: simple-simple';

describe('an overload', () => {
  it.for([
    ['pv', 'screw: lead', { load_n: 4000 }, 'PV reached 1.11 MPa·m/s'],
    ['temperature', 'screw: lead', { temperature_c: 210 }, '210 °C'],
    ['static_load', 'screw: ball, rated_thrust: 50 kN', { load_pct: -190 }, '95,000 N'],
    ['buckling', SHAFT, { load_n: 20_000 }, 'buckling load of 18,500 N'],
    ['critical_speed', SHAFT, { rpm: -1200 }, '1,200 rpm'],
    ['critical_speed', `${SHAFT}, travel_from: position`, { position_mm: 200 }, '1,200 rpm'],
  ] as const)(
    'of %s raises its alert from one sample (%s)',
    async ([kind, keys, fields, words]) => {
      const axis = plant(keys);
      await axis.after(0, { rpm: 200, load_n: 100, position_mm: 0 });
      axis.now += 61 * 60_000 + 25 * HOUR_MS;
      await axis.after(0, { position_mm: 0 });
      axis.now += 1000;
      await axis.add({
        records: [
          { ts: axis.now, ...fields },
          { ts: axis.now + 5, rpm: 0, load_n: 0 },
        ],
      });
      const overloads = axis.alerts.filter((alert) => !/_due$/.test(alert.kind));
      expect(overloads).toMatchObject([{ kind, message: expect.stringContaining(words) }]);
    },
  );

  it('stays one alert while it hovers, and clears after a calm day', async () => {
    const axis = plant('screw: ball');
    for (const load_n of [91_000, 85_000, 95_000, 85_000, 85_000, 85_000, 100]) {
      await axis.after(10 * HOUR_MS, { rpm: 0, load_n });
    }
    expect(axis.alerts).toMatchObject([{ message: expect.stringContaining('95,000 N') }]);
    await axis.after(15 * HOUR_MS, { load_n: 100 });
    expect([axis.kinds(), axis.sent.length]).toEqual([[], 1]);
    expect(axis.checkpoint.alerts.cleared).toMatchObject([{ kind: 'static_load' }]);
  });

  it('is not cleared by silence, or by a hand reading', async () => {
    const axis = plant('screw: ball');
    await axis.after(0, { rpm: 0, load_n: 95_000 });
    await axis.after(3 * DAY_MS);
    await axis.after(HOUR_MS, { backlash_mm: 0.01 });
    expect(axis.kinds()).toContain('static_load');
  });
});

it('sends an overload before the warnings of other axes that came first', async () => {
  const fleet = parseFleet(`${SCREWS}axes: [{ id: a, screw: ball }, { id: b, screw: ball }]`, 'f');
  const database = Database.open(scratchFolder());
  const log = new SqliteLog(database);
  const clock = { now: START };
  const now = () => clock.now;
  const store = new SqliteStore(database, { rawRetentionMs: 30 * DAY_MS, now });
  const ledger = await FleetLedger.open(fleet, log, store, now);
  for (const [axis, load_n] of [
    ['a', 100],
    ['b', 100_000],
  ]) {
    await ledger.flush('all');
    await log.append([{ axis, records: [{ ts: clock.now, rpm: 10, load_n }] }]);
    await ledger.read(0);
    await ledger.flush('all');
    clock.now += 10 * DAY_MS;
  }
  const kinds = ledger.outbox.waiting().map(({ alert }) => `${alert.axis} ${alert.kind}`);
  expect(kinds.filter((kind) => /static|silent/.test(kind))).toEqual([
    'b static_load',
    'a telemetry_silent',
  ]);
});

describe('a wrong clock', () => {
  const ahead = (axis, hours, fields) => ({ ts: axis.now + hours * HOUR_MS, ...fields });

  it('does not hide an overload whose speed and load come apart', async () => {
    const axis = plant('screw: lead');
    await axis.after(0, ahead(axis, 20, { rpm: 0, load_n: 0 }));
    await axis.after(1000, { rpm: 200 });
    await axis.after(1000, { load_n: 4000 });
    expect(axis.kinds()).toEqual(expect.arrayContaining(['pv', 'signal_fault']));
  });

  it('does not put off the alert of silence', async () => {
    const axis = plant('screw: ball, stale_after: 1 h');
    await axis.after(0, ahead(axis, 9, { rpm: 0 }));
    await axis.after(61 * 60_000);
    expect(axis.kinds().sort()).toEqual(['signal_fault', 'telemetry_silent']);
  });

  it('that is behind is neither silence nor the old part', async () => {
    const axis = plant('screw: ball, stale_after: 1 h');
    const send = (load_n) => {
      axis.now += 5000;
      return axis.add({ records: [ahead(axis, -9, { rpm: 0, load_n })], receivedAt: axis.now });
    };
    await axis.after(0, { event: 'replaced' });
    for (const load_n of [1, 1, 1, 1, 1, 95_000]) await send(load_n);
    expect(axis.kinds().sort()).toEqual(['signal_fault', 'static_load']);
  });
});

it('sends one alert for all signal faults, across a restart, and clears it', async () => {
  const axis = plant('screw: ball');
  for (const rpm of [300, 6253.6, 300]) await axis.after(1000, { rpm, load_n: 1 });
  axis.restart();
  await axis.after(1000, { ts: axis.now + HOUR_MS / 2, rpm: 300 });
  expect(axis.alerts).toMatchObject([
    { kind: 'signal_fault', message: expect.stringContaining('rpm (register) and ts (clock)') },
  ]);
  await axis.after(2 * HOUR_MS, { rpm: 300, load_n: 1 });
  expect([axis.kinds(), axis.sent.length]).toEqual([[], 1]);
});

describe('a due replacement', () => {
  it('is sent once while its date hovers around the lead time, across a restart', async () => {
    const axis = plant('screw: ball');
    // Fatigue is about 130 days off at first, and the early date follows the pace.
    const daysLeft = [];
    for (let day = 0; day < 200 && daysLeft.length < 12; day++) {
      const early = Date.parse(axis.checkpoint?.prognosis.forecast?.replace_at.p10);
      const inside = early - axis.now <= 30 * DAY_MS;
      if (inside || daysLeft.length > 0) daysLeft.push(inside);
      if (daysLeft.length === 6) axis.restart();
      await axis.after(DAY_MS, { rpm: inside ? 0 : 340, load_n: 10_000 });
    }
    const crossings = daysLeft.filter(
      (inside, index) => index > 0 && inside !== daysLeft[index - 1],
    );
    expect(crossings.length).toBeGreaterThanOrEqual(2);
    expect(axis.sent.map(({ alert }) => alert.kind)).toEqual(['replacement_due']);
  });
});

describe('a reached limit', () => {
  async function worn() {
    const axis = plant('screw: lead');
    await axis.after(0, { backlash_mm: 0.16 });
    expect(axis.kinds()).toEqual(['limit_reached']);
    return axis;
  }

  it('stays live when acknowledged, and is cleared by a replacement', async () => {
    const axis = await worn();
    await axis.add({
      response: { id: axis.alerts[0].id, at: START, action: 'acknowledge', by: 'B' },
    });
    await axis.after(DAY_MS, { backlash_mm: 0.148 });
    expect(axis.kinds()).toEqual(['limit_reached']);
    expect(axis.alerts[0].acknowledged_by).toBe('B');
    await axis.after(DAY_MS, { event: 'replaced' });
    expect([axis.kinds(), axis.sent.length]).toEqual([[], 1]);
  });

  it('is sent again, under another id, when a snooze ends', async () => {
    const axis = await worn();
    const { id } = axis.alerts[0];
    await axis.add({ response: { id, at: START, action: 'snooze', until: START + HOUR_MS } });
    await axis.after(HOUR_MS - 1000);
    expect(axis.sent).toHaveLength(1);
    await axis.after(1000);
    await axis.after(HOUR_MS);
    expect(axis.sent.map((sent) => [sent.id === id, sent.alert.id])).toEqual([
      [true, id],
      [false, id],
    ]);
  });

  it('is cleared when its reading is corrected', async () => {
    const axis = await worn();
    const records = [{ ts: START + 1, backlash_mm: 0.14 }];
    await axis.add({ void: { from: START, to: START, scope: 'backlash' }, records });
    expect(axis.kinds()).not.toContain('limit_reached');
  });
});

describe('other alerts', () => {
  it('tell of a vertical screw that does not lock, unless it has a brake', async () => {
    const [free, braked] = ['', ', brake: true'].map((k) =>
      plant(`screw: steep, orientation: vertical${k}`),
    );
    await Promise.all([free.add(), braked.add()]);
    expect([free.kinds(), braked.kinds()]).toEqual([['self_locking'], []]);
  });

  it('tell of a step, and of no replacement from one wild reading', async () => {
    const axis = plant('screw: lead');
    const read = async (values) => {
      for (const backlash_mm of values)
        await axis.after(DAY_MS, { rpm: 5, load_n: 100, backlash_mm });
    };
    await read([0.08, 0.081, 0.08, 0.079, 0.08, 0.08, 0.081, 0.08]);
    axis.sent.length = 0;
    await read([0.8, 0.08, 0.08]);
    expect(axis.sent.map(({ alert }) => alert.title)).toEqual(['Measure: replacement may be due']);
    expect(axis.kinds()).toEqual([]);
    await read([0.11, 0.11]);
    expect(axis.alerts.find(({ kind }) => kind === 'backlash_step').action).toContain(
      'thrust bearing',
    );
    await axis.after(HOUR_MS, { event: 'adjusted' });
    expect(axis.kinds()).not.toContain('backlash_step');
  });

  it('ask for a measurement on a guess, and once for the part when readings bear it out', async () => {
    const axis = plant('screw: lead');
    await axis.after(0, { backlash_mm: 0.13 });
    await axis.after(30 * DAY_MS, { backlash_mm: 0.14 });
    const actions = () => axis.sent.map(({ alert }) => alert.action.split(' ')[0]);
    expect(actions()).toEqual(['Measure']);
    await axis.after(DAY_MS, { backlash_mm: 0.14 });
    expect(actions()).toEqual(['Measure', 'Order']);
    await axis.after(DAY_MS, { backlash_mm: 1.4 });
    expect(axis.alerts[0].action).toMatch(/^Measure/);
    await axis.after(DAY_MS, { backlash_mm: 0.141 });
    expect(actions()).toEqual(['Measure', 'Order']);
  });

  it('withdraw the call for a part when the next reading is far under the limit', async () => {
    const axis = plant('screw: lead');
    await axis.after(0, { backlash_mm: 0.17 });
    expect(axis.kinds()).toEqual(['limit_reached']);
    await axis.after(HOUR_MS, { backlash_mm: 0.017 });
    expect(axis.alerts.map(({ action }) => action).join()).not.toMatch(/Fit|Order/);
  });

  it('tell of silence that a hand reading does not end', async () => {
    const axis = plant('screw: ball');
    await axis.after(0, { rpm: 0 });
    await axis.after(25 * HOUR_MS, { backlash_mm: 0.01 });
    expect(axis.sent.map(({ alert }) => alert.kind)).toEqual(['telemetry_silent']);
    await axis.after(HOUR_MS, { rpm: 0 });
    expect(axis.kinds()).toEqual([]);
  });

  it('tell of lubrication and measurement until they are recorded', async () => {
    const axis = plant('screw: lead');
    const due = () =>
      axis.alerts.filter(({ severity }) => severity === 'info').map(({ kind }) => kind);
    for (let day = 0; day <= 21; day++) await axis.after(DAY_MS, { rpm: 1, load_n: 10 });
    expect(due()).toEqual(['lubrication_due', 'measurement_due']);
    await axis.after(1000, { event: 'lubricated', backlash_mm: 0.03 });
    expect(due()).toEqual([]);
  });

  it('are not sent for old history from a file, until the axis is heard from', async () => {
    const axis = plant('screw: lead');
    const records = Array.from({ length: 20 }, (_, day) => ({
      ts: START + (day - 60) * DAY_MS,
      rpm: 300,
      load_n: 5000,
      backlash_mm: 0.01 * day,
    }));
    await axis.add({ records, imported: true });
    axis.now += 2 * HOUR_MS;
    await axis.add({ imported: true });
    expect([axis.kinds().sort(), axis.sent]).toEqual([['limit_reached', 'telemetry_silent'], []]);
    await axis.after(0, { rpm: 0, load_n: 0 });
    expect(axis.sent.map(({ alert }) => alert.kind)).toEqual(['limit_reached']);
  });
});
