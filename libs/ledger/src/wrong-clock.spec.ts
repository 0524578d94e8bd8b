import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS, isoTime } from '#libs/duty';
import { ALL_TIME } from '#libs/store';
import { rig, START } from '../../../test/support/ledger-rig.js';
import { steadyRun } from '../../../test/support/plant.js';
import { withinFutureRecords } from './index.js';

const YEAR_MS = 365 * DAY_MS;
const rawCount = async ({ store }) => (await store.samples('a', ALL_TIME)).length;

async function running() {
  const ledger = rig();
  await ledger.add({ records: steadyRun(START, 100, { rpm: 10, load_n: 2000 }) });
  return ledger;
}

describe('a wall clock that is a year ahead', () => {
  it('deletes nothing, however long it lasts, and holds up no later expiry', async () => {
    const ledger = await running();
    ledger.clock.setMs = YEAR_MS;
    await ledger.add({ records: [{ ts: START + 2 * HOUR_MS, rpm: 0 }] });
    await ledger.runFor(20 * DAY_MS);
    expect(await rawCount(ledger)).toBe(202);
    ledger.clock.setMs = 0;
    await ledger.runFor(12 * DAY_MS);
    expect(await rawCount(ledger)).toBe(0);
  });

  it('deletes nothing when the service starts on it', async () => {
    const ledger = rig((await running()).database);
    ledger.clock.setMs = YEAR_MS;
    await ledger.runFor(DAY_MS);
    expect(await rawCount(ledger)).toBe(201);
  });

  it('deletes nothing after a start at which it was a year behind', async () => {
    const first = await running();
    await first.add({ axis: 'typo', records: [{ ts: START, rpm: 1 }] });
    const behind = rig(first.database);
    behind.clock.setMs = -YEAR_MS;
    await behind.add({ records: [{ ts: START - YEAR_MS, rpm: 1 }] });
    const ledger = rig(first.database);
    await ledger.runFor(DAY_MS);
    expect([await rawCount(ledger), (await ledger.store.holds()).length]).toEqual([202, 1]);
  });

  it('leaves no forecast in the future, and no timer stopped', async () => {
    const ledger = await running();
    const before = await ledger.report();
    ledger.clock.setMs = YEAR_MS;
    await ledger.flush();
    expect((await ledger.report()).as_of).toBe(isoTime(ledger.clock.now + YEAR_MS));
    ledger.clock.setMs = 0;
    ledger.clock.now += 10_000;
    await ledger.flush('due');
    expect(await ledger.report()).toEqual(before);
  });

  it('stamps records that are shown as a fault, and can be voided', async () => {
    const ledger = await running();
    const { now } = ledger.clock;
    ledger.clock.setMs = YEAR_MS;
    await ledger.add({ records: steadyRun(now + YEAR_MS - 300_000, 5, { rpm: 10, load_n: 2000 }) });
    ledger.clock.setMs = 0;
    expect((await ledger.report()).signal_faults).toMatchObject([{ kind: 'clock' }]);

    const ask = (from) =>
      withinFutureRecords(ledger.store, 'a', { from, to: now + 9 * YEAR_MS, scope: 'all' }, now);
    await expect(ask(START)).rejects.toThrow(`begin at ${isoTime(now + YEAR_MS - 300_000)}`);
    await expect(ask(now + 2 * YEAR_MS)).rejects.toThrow('yet to come');
    const stretch = await ask(now);
    expect(stretch).toMatchObject({ from: now + YEAR_MS - 300_000, to: now + YEAR_MS });

    await ledger.add({ void: stretch });
    const live = steadyRun(now - 600_000, 10, { rpm: 10, load_n: 2000 });
    await ledger.add({ records: live });
    const clean = await running();
    await clean.add({ records: live });
    const [report, expected] = [await ledger.report(), await clean.report()];
    expect(report).toMatchObject({
      as_of: isoTime(now),
      last_seen: isoTime(now),
      signal_faults: [],
    });
    expect(report.duty).toEqual(expected.duty);
    expect(report.forecast).toEqual(expected.forecast);
  });
});
