import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { InputError } from '#libs/errors';
import { fleetOf, rig, START } from '../../../../test/support/ledger-rig.js';
import { steadyRun } from '../../../../test/support/plant.js';
import { HOLD_LIMITS } from '../index.js';

const held = async ({ store }) => (await store.holds()).map(({ axis, records }) => [axis, records]);

function limitedTo(limits) {
  const before = { ...HOLD_LIMITS };
  Object.assign(HOLD_LIMITS, limits);
  onTestFinished(() => void Object.assign(HOLD_LIMITS, before));
}

describe('the records of an unlisted axis', () => {
  it('wait outside the log, and count once it is listed', async () => {
    const ledger = rig(undefined, fleetOf('b'));
    await ledger.add({ records: steadyRun(START, 500, { rpm: 10 }) });
    await ledger.add({ records: [{ ts: START + HOUR_MS, event: 'replaced' }] });
    expect(await held(ledger)).toEqual([['a', 1002]]);
    expect(await ledger.lag()).toBe(0);
    expect(ledger.warnings).toEqual([expect.stringContaining('a: It is not in the fleet file')]);

    ledger.restart(fleetOf('a', 'b'));
    await ledger.flush();
    expect(await ledger.revolutions()).toBeCloseTo(4400, 8);
    expect(await held(ledger)).toEqual([]);
    expect((await ledger.rejects()).total).toBe(0);
  });

  it('give the same totals whenever it comes and goes, and through crashes', async () => {
    const runs = Array.from({ length: 8 }, (_, n) =>
      steadyRun(START + n * HOUR_MS, 60, { rpm: 10 }),
    );
    const step = fc.record({ listed: fc.boolean(), crash: fc.option(fc.nat(8)) });
    const steps = fc.array(step, { minLength: 8, maxLength: 8 });
    const order = fc.shuffledSubarray(runs, { minLength: 8 });
    await fc.assert(
      fc.asyncProperty(order, steps, async (sent, taken) => {
        const ledger = rig();
        for (const [index, { listed, crash }] of taken.entries()) {
          ledger.restart(fleetOf(listed ? 'a' : 'b'));
          await ledger.append({ records: sent[index], unchecked: !listed });
          await (crash === null ? ledger.flush() : ledger.crashInFlush(crash));
        }
        ledger.restart(fleetOf('a'));
        await ledger.flush();
        expect(await ledger.revolutions()).toBeCloseTo(4800, 8);
        expect(await held(ledger)).toEqual([]);
      }),
      { numRuns: 20, seed: 1 },
    );
  });

  it('are given back page by page', async () => {
    const ledger = rig(undefined, fleetOf('b'));
    const records = Array.from({ length: 90_001 }, (_, n) => ({ ts: START + 100 * n, rpm: 60 }));
    await ledger.add({ records });
    ledger.restart(fleetOf('a'));
    await ledger.flush();
    expect(await ledger.revolutions()).toBeCloseTo(9000, 5);
    expect(await held(ledger)).toEqual([]);
  });

  it('are checked against the axis before they count', async () => {
    const ledger = rig(undefined, fleetOf('b'));
    const records = steadyRun(START, 10, { rpm: 10, load_n: 100 });
    records[4].load_n = 4e7;
    await ledger.add({ records, unchecked: true });
    ledger.restart(fleetOf('a'));
    await ledger.flush();
    expect((await ledger.report()).duty.equivalent_load_n).toBeCloseTo(100, 8);
    expect((await ledger.rejects()).rejects).toMatchObject([
      { axis: 'a', reason: expect.stringContaining('would break') },
    ]);
  });

  it('become rejects past a limit, which unknown ids cannot use up for a known one', async () => {
    limitedTo({ anAxis: 40, strangers: 2, ofStrangers: 50 });
    const ledger = rig();
    const send = (axis, minutes) =>
      ledger.add({ axis, records: steadyRun(START, minutes, { rpm: 1 }) });
    await send('a', 1);
    ledger.restart(fleetOf('b'));
    for (const [axis, minutes] of [
      ['s1', 14],
      ['s2', 14],
      ['s2', 4],
      ['s3', 0],
      ['a', 14],
      ['a', 14],
    ]) {
      await send(axis, minutes);
    }
    expect(await held(ledger)).toEqual([
      ['a', 29],
      ['s1', 29],
      ['s2', 9],
    ]);
    expect(
      (await ledger.rejects()).rejects.map(({ axis, reason }) => [
        axis,
        /than (.*) are/.exec(reason)[1],
      ]),
    ).toEqual([
      ['a', '40 records of one axis'],
      ['s3', '2 unknown axes'],
      ['s2', '50 records of unknown axes'],
    ]);
  });

  it('become rejects where the store will never take them, and stop no other axis', async () => {
    const ledger = rig();
    const { write } = ledger.seenStore;
    ledger.seenStore.write = async (changes) => {
      if (changes.some(({ id }) => id === 'typo')) throw new InputError('Too many series.');
      return write(changes);
    };
    for (const axis of ['typo', 'other', 'a']) {
      await ledger.append({ axis, records: steadyRun(START, 1, { rpm: 10 }) });
    }
    await ledger.flush();
    expect([await ledger.revolutions(), await ledger.lag()]).toEqual([10, 0]);
    expect(await held(ledger)).toEqual([['other', 3]]);
    expect((await ledger.rejects()).rejects).toMatchObject([
      { axis: 'typo', reason: 'It cannot be held: Too many series.' },
    ]);
  });

  it('expire with the raw records, which makes room again', async () => {
    limitedTo({ strangers: 1 });
    const ledger = rig();
    await ledger.add({ axis: 'typo', records: [{ ts: START, rpm: 1 }] });
    await ledger.runFor(29 * DAY_MS);
    expect(await held(ledger)).toEqual([['typo', 1]]);
    await ledger.runFor(3 * DAY_MS);
    await ledger.flush();
    await ledger.add({ axis: 'new', records: [{ ts: START, rpm: 1 }] });
    expect(await held(ledger)).toEqual([['new', 1]]);
    expect(ledger.warnings).toContainEqual(expect.stringMatching(/^typo: .* are being lost/));
  });
});
