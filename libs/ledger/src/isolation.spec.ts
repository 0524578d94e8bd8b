import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { InputError, OutageError, untilDone } from '#libs/errors';
import { standingOf } from '#libs/prognosis';
import { Database } from '#libs/sqlite';
import { tamper, zeroPage } from '../../../test/support/damage.js';
import { fleetOf, rig, START } from '../../../test/support/ledger-rig.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const FLEET = fleetOf('a', 'b');
const FROM = START - 60 * DAY_MS;
/** A sample each half hour at 10 rpm, which is 300 revolutions a step. */
const halfHours = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, n) => ({
    ts: FROM + ((first + n) * HOUR_MS) / 2,
    rpm: 10,
    load_n: 2000,
  }));

/** The file of two axes with two months of history. */
const soundFile = untilDone(async () => {
  const folder = scratchFolder();
  const books = rig(Database.open(folder), FLEET);
  for (const axis of ['a', 'b']) {
    await books.add({ axis, records: [...halfHours(0, 2900), { ts: FROM, event: 'lubricated' }] });
  }
  expect((await books.report('a')).status).toBe('ok');
  books.database.close();
  return readFileSync(join(folder, 'screwlife.db'));
});

async function harmed(harm) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'screwlife.db'), await soundFile());
  harm(folder);
  return rig(Database.open(folder), FLEET);
}

async function goOn(books) {
  for (const axis of ['a', 'b']) {
    await books.add({ axis, records: [...halfHours(2901, 3000), ...halfHours(1300, 1600)] });
  }
  await books.flush();
}

const change = (table, from, to) => (folder) => {
  const row = `(SELECT min(rowid) FROM ${table} WHERE axis = 'a' AND instr(body, '${from}'))`;
  const sql = `UPDATE ${table} SET body = replace(body, '${from}', '${to}') WHERE rowid = ${row}`;
  expect(tamper(folder, sql)[0].changes).toBe(1);
};
const zero = (name, share) => (folder) => zeroPage(folder, name, share);

describe('damage to what can be made again', () => {
  it.for([
    [
      'a digit of a cached day',
      change('days', '"revolutions":1', '"revolutions":9'),
      'a: Its cached days',
    ],
    ['a bracket of a cached day', change('days', '[', '('), 'a: Its cached days'],
    ['a missing day', (f) => tamper(f, 'DELETE FROM days WHERE rowid = 3'), 'a: Its cached days'],
    [
      'a digit of a checkpoint',
      change('checkpoints', '"revolutions":', '"revolutions":9'),
      '"a" is damaged',
    ],
    [
      'a chunk of samples',
      (f) => tamper(f, "UPDATE samples SET body = x'0701' WHERE id = 700"),
      'axis "a"',
    ],
    ...[0, 0.5, 1].map((share) => [
      `a page of days at ${share}`,
      zero('days', share),
      'table days',
    ]),
    ...[0.25, 1].map((share) => [
      `a page of samples at ${share}`,
      zero('samples', share),
      'table samples',
    ]),
    ['a page of the index of samples', zero('samples_by_hour', 0.5), 'table samples'],
    ['a page of checkpoints', zero('checkpoints', 0), 'table checkpoints'],
  ])('is mended and told: %s', async ([, harm, told]) => {
    const books = await harmed(harm);
    await books.flush();
    await goOn(books);
    for (const id of ['a', 'b']) {
      expect(await books.revolutions(id)).toBeCloseTo(900_000, 4);
      expect((await books.report(id)).set_aside).toBeUndefined();
    }
    expect(books.warnings.join()).toContain(told);
  });

  it('costs no more of a table than the page', async () => {
    const books = await harmed(zero('samples', 0.25));
    await goOn(books);
    const kept = Number(/its (\d+) readable/.exec(books.warnings.join())[1]);
    expect(kept).toBeGreaterThan(2 * 1451 - 120);
  });

  it('is not mended twice', async () => {
    const books = await harmed(change('days', '[', '('));
    await books.flush();
    books.restart();
    await goOn(books);
    expect(books.warnings).toHaveLength(1);
  });
});

describe('an axis that fails', () => {
  async function expectSetAside(books, cause) {
    const report = await books.report('a');
    expect(report).toMatchObject({ status: 'no_data', set_aside: expect.stringContaining(cause) });
    expect(standingOf(report)).toMatchObject({ light: 'unproven', label: 'Set aside' });
    expect(books.warnings.filter((text) => text.startsWith('a: It is set aside'))).toHaveLength(1);
    expect(await books.revolutions('b')).toBeCloseTo(900_000, 4);
    expect(await books.lag()).toBe(0);
  }

  async function expectMended(books) {
    books.clock.now += HOUR_MS;
    await books.flush();
    expect((await books.report('a')).set_aside).toBeUndefined();
    expect(await books.revolutions('a')).toBeCloseTo(900_000, 4);
    expect(await books.store.holds()).toEqual([]);
  }

  it.for([
    ['marks', 'lubricated', 'lubricatex', 'reading or event'],
    ['hours', '2000', '2700', 'hour'],
  ])(
    'on a changed character in its %s is set aside alone, and loses nothing',
    async ([table, from, to, what]) => {
      const books = await harmed((folder) => {
        change(table, from, to)(folder);
        tamper(folder, 'DELETE FROM days');
      });
      await goOn(books);
      await expectSetAside(books, `The stored ${what} of 2025-12-31T21:00`);
      books.restart();
      await books.flush();
      await expectSetAside(books, 'is damaged');

      books.database.run(`UPDATE ${table} SET body = replace(body, '${to}', '${from}')`);
      await expectMended(books);
    },
  );

  it('to be written is set aside alone, and still tells of an overload', async () => {
    const books = await harmed(() => {});
    const { write } = books.seenStore;
    books.seenStore.write = async (changes) => {
      if (changes.some(({ id, hours }) => id === 'a' && hours?.length)) throw new InputError('No.');
      return write(changes);
    };
    await goOn(books);
    await expectSetAside(books, 'No.');
    await books.add({ records: [{ ts: FROM + 1500 * HOUR_MS, load_n: 200_000 }] });
    const { live } = (await books.checkpoint()).alerts;
    expect(live.map(({ alert }) => alert.kind)).toContain('static_load');

    books.seenStore.write = write;
    await expectMended(books);
  });

  it('is nobody in an outage', async () => {
    const books = await harmed(() => {});
    books.seenStore.hours = () => Promise.reject(new OutageError('Down.'));
    await expect(goOn(books)).rejects.toThrow('Down.');
    expect((await books.report('a')).set_aside).toBeUndefined();
    expect(await books.lag()).toBe(1);
  });
});
