import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { InputError, OutageError, untilDone } from '#libs/errors';
import { standingOf } from '#libs/prognosis';
import { Database } from '#libs/sqlite';
import { spoilHours, tamper, zeroPage } from '../../../../test/support/damage.js';
import { fleetOf, rig, START } from '../../../../test/support/ledger-rig.js';
import { scratchFolder } from '../../../../test/support/scratch.js';

const FLEET = fleetOf('a', 'b');
const FROM = START - 60 * DAY_MS;
/** A sample each half hour at 10 rpm, which is 300 revolutions a step. */
const halfHours = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, n) => ({
    ts: FROM + ((first + n) * HOUR_MS) / 2,
    rpm: 10,
    load_n: 2000,
    // These do not pack well, so the samples fill several pages.
    temperature_c: 20 + Math.sin(first + n),
  }));

/** The file of two axes with two months of history. */
const soundFile = untilDone(async () => {
  const folder = scratchFolder();
  const ledger = rig(Database.open(folder), FLEET);
  for (const axis of ['a', 'b']) {
    await ledger.add({ axis, records: [...halfHours(0, 2900), { ts: FROM, event: 'lubricated' }] });
  }
  expect((await ledger.report('a')).status).toBe('ok');
  ledger.database.close();
  return readFileSync(join(folder, 'screwlife.db'));
});

async function harmed(harm) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'screwlife.db'), await soundFile());
  harm(folder);
  return rig(Database.open(folder), FLEET);
}

async function goOn(ledger) {
  for (const axis of ['a', 'b']) {
    await ledger.add({ axis, records: [...halfHours(2901, 3000), ...halfHours(1300, 1600)] });
  }
  await ledger.flush();
}

const change = (table, from, to) => (folder) => {
  const row = `(SELECT min(rowid) FROM ${table} WHERE axis = 'a' AND instr(body, '${from}'))`;
  const sql = `UPDATE ${table} SET body = replace(body, '${from}', '${to}') WHERE rowid = ${row}`;
  expect(tamper(folder, sql)[0].changes).toBe(1);
};
const zero = (name, share) => (folder) => zeroPage(folder, name, share);

describe('damage to what can be made again', () => {
  it.for([
    ['a digit of a cached day', change('days', '"duty":[', '"duty":[9'), 'a: Its cached days'],
    ['a bracket of a cached day', change('days', '[', '('), 'a: Its cached days'],
    ['a missing day', (f) => tamper(f, 'DELETE FROM days WHERE rowid = 3'), 'a: Its cached days'],
    [
      'a digit of a checkpoint',
      change('checkpoints', '"revolutions":', '"revolutions":9'),
      '"a" is damaged',
    ],
    [
      'a block of samples',
      (f) => tamper(f, "UPDATE sample_blocks SET body = x'0701' WHERE rowid = 10"),
      'axis "a"',
    ],
    ...[0, 0.5, 1].map((share) => [
      `a page of days at ${share}`,
      zero('days', share),
      'table days',
    ]),
    ...[0.25, 0.75].map((share) => [
      `a page of samples at ${share}`,
      zero('sample_blocks', share),
      'table sample_blocks',
    ]),
    ['a page of the index of samples', zero('sample_blocks_by_time', 0.5), 'Nothing is lost'],
    ['the page of the newest samples', zero('sample_tails', 0), 'table sample_tails'],
    ['a page of the index of hours', zero('sqlite_autoindex_hours_1', 0), 'Nothing is lost'],
    ['a page of the index of marks', zero('sqlite_autoindex_marks_1', 0), 'Nothing is lost'],
    ['a page of held records', zero('held', 0), 'Some held records are lost'],
    ['a page of checkpoints', zero('checkpoints', 0), 'table checkpoints'],
  ])('is mended and told: %s', async ([, harm, told]) => {
    const ledger = await harmed(harm);
    await ledger.flush();
    await goOn(ledger);
    for (const id of ['a', 'b']) {
      expect(await ledger.revolutions(id)).toBeCloseTo(900_000, 4);
      expect((await ledger.report(id)).set_aside).toBeUndefined();
    }
    expect(ledger.warnings.join()).toContain(told);
  });

  it('costs no more of a table than the page', async () => {
    const ledger = await harmed(zero('sample_blocks', 0.25));
    await goOn(ledger);
    const kept = Number(/its (\d+) readable/.exec(ledger.warnings.join())[1]);
    const sound = await harmed(() => {});
    expect(kept).toBeGreaterThan(sound.database.value('SELECT count(*) FROM sample_blocks') - 6);
  });

  it('is not mended twice', async () => {
    const ledger = await harmed(change('days', '[', '('));
    await ledger.flush();
    ledger.restart();
    await goOn(ledger);
    expect(ledger.warnings).toHaveLength(1);
  });
});

describe('an axis that fails', () => {
  async function expectSetAside(ledger, cause) {
    const report = await ledger.report('a');
    expect(report).toMatchObject({ status: 'no_data', set_aside: expect.stringContaining(cause) });
    expect(standingOf(report)).toMatchObject({ light: 'unproven', label: 'Set aside' });
    expect(ledger.warnings.filter((text) => text.startsWith('a: It is set aside'))).toHaveLength(1);
    expect(await ledger.revolutions('b')).toBeCloseTo(900_000, 4);
    expect(await ledger.lag()).toBe(0);
  }

  async function expectMended(ledger) {
    ledger.clock.now += HOUR_MS;
    await ledger.flush();
    expect((await ledger.report('a')).set_aside).toBeUndefined();
    expect(await ledger.revolutions('a')).toBeCloseTo(900_000, 4);
    expect(await ledger.store.holds()).toEqual([]);
  }

  it.for([
    ['marks', change('marks', 'lubricated', 'lubricatex'), 'reading or event'],
    ['hours', (folder) => tamper(folder, spoilHours('rowid = 1')), 'hour'],
  ])(
    'on a changed byte in its %s is set aside alone, and loses nothing',
    async ([table, harm, what]) => {
      let body;
      const ledger = await harmed((folder) => {
        [{ body }] = tamper(folder, `SELECT body FROM ${table} WHERE rowid = 1`);
        harm(folder);
        tamper(folder, 'DELETE FROM days');
      });
      await goOn(ledger);
      await expectSetAside(ledger, `The stored ${what} of 2025-12-31T21:00`);
      ledger.restart();
      await ledger.flush();
      await expectSetAside(ledger, 'is damaged');

      ledger.database.run(
        `UPDATE ${table} SET body = ? WHERE rowid = 1`,
        table === 'hours' ? Buffer.from(body) : body,
      );
      await expectMended(ledger);
    },
  );

  it('to be written is set aside alone, and still tells of an overload', async () => {
    const ledger = await harmed(() => {});
    const { write } = ledger.seenStore;
    ledger.seenStore.write = async (changes) => {
      if (changes.some(({ id, hours }) => id === 'a' && hours?.length)) throw new InputError('No.');
      return write(changes);
    };
    await goOn(ledger);
    await expectSetAside(ledger, 'No.');
    await ledger.add({ records: [{ ts: FROM + 1500 * HOUR_MS, load_n: 200_000 }] });
    const { live } = (await ledger.checkpoint()).alerts;
    expect(live.map(({ alert }) => alert.kind)).toContain('static_load');

    ledger.seenStore.write = write;
    await expectMended(ledger);
  });

  it('is nobody in an outage', async () => {
    const ledger = await harmed(() => {});
    ledger.seenStore.hours = () => Promise.reject(new OutageError('Down.'));
    await expect(goOn(ledger)).rejects.toThrow('Down.');
    expect((await ledger.report('a')).set_aside).toBeUndefined();
    expect(await ledger.lag()).toBe(1);
  });
});
