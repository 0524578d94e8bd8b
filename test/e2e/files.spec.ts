import { readFileSync } from 'node:fs';
import { deflateRawSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { InputError } from '#libs/errors';
import { loadFleet, parseFleet } from '#libs/fleet';
import { expectNistTotals } from '../support/nist.js';
import { FLEET, SCREWS } from '../support/plant.js';
import { publicData } from '../support/public-data.js';
import { readFile } from '../support/read-file.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, runJson } from '../support/screwlife.js';

const berlin = parseFleet(`timezone: Europe/Berlin\n${FLEET}`, 'fleet.yaml');

const read = (content, hints = {}, fleet = berlin) =>
  readFile(scratchFile('r', content), fleet, { ...hints, now: Date.UTC(2026, 0) });

const TS = Date.UTC(2025, 2, 14, 7);
const RECORD = { ts: TS, rpm: 1200.5, load_n: -1500 };
const CLEAN = 'ts,axis,rpm,load_n\n2025-03-14T07:00:00Z,x,1200.5,-1500\n';
const at = (time: string) => CLEAN.replace('2025-03-14T07:00:00Z', time);
const workbook = (sheets) =>
  writeExcelFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
const SHEET = [
  ['Export'],
  ['Time', 'Axis', 'Speed (rpm)', 'Load [kN]'],
  [{ value: new Date(TS + 3_600_000), format: 'dd/mm/yyyy hh:mm' }, 'x', 1200.5, -1.5],
];
const FORMS = {
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': iconv.encode(CLEAN, 'utf-16le', { addBOM: true }),
  'unmarked UTF-16': iconv.encode(CLEAN, 'utf-16be'),
  'CR line ends': CLEAN.replaceAll('\n', '\r'),
  gzip: gzipSync(CLEAN),
  tabs: CLEAN.replaceAll(',', '\t'),
  'German Excel': iconv.encode(
    'sep=;\r\nSäge 1\r\n\r\nDatum;Uhrzeit;Achse;Drehzahl [1/min];Kraft [kN]\r\n14.03.2025;08:00;x;1.200,5;-1,5\r\nSumme;;;1;2',
    'cp1252',
  ),
  'a units row': 'Time,Axis,Speed,Load\n,,rpm,[kN]\n2025-03-14 08:00,x,1200.5,-1.5',
  'units in cells': "ts;axis;Speed;Load\n'2025-03-14 08:00;'x;1\u00a0200,5 rpm;−1,5 kN",
  'a repeated header': `load_n,axis,ts\n\n${CLEAN}ts,axis,rpm,load_n`.replace(/^/, 'rpm,'),
  'a note of two lines': `ts,axis,rpm,load_n,note\n${TS},x,"1,200.5",-1500,"a\nb, ""c"""`,
  'a minus as brackets': CLEAN.replace('-1500', '(1500)'),
  'full-width digits and a trailing minus': CLEAN.replace('-1500', '１５００-'),
  'JSON lines': JSON.stringify({ axis: 'x', ...RECORD }),
  'a US date': at('3/14/2025 8:00:00 AM'),
  'a named month': at('14-Mar-25 08:00'),
  'an offset': at('2025-03-14 02:00:00-05:00'),
  'an Excel date': at('45730.333333333'),
  'epoch seconds': at(String(TS / 1000)),
};

describe('files as people save them', () => {
  it.for(Object.entries(FORMS))('reads %s', async ([, content]) => {
    expect(await read(content)).toMatchObject({ records: [RECORD], rejects: [] });
  });

  it('reads workbooks, with their sheets and percentages', async () => {
    expect((await read(await workbook({ Notes: [['hello']], A: SHEET }))).records).toEqual([
      RECORD,
    ]);
    const B = [
      ['ts', 'axis', 'load_pct'],
      [TS, 'x', { value: 0.35, format: '0%' }],
    ];
    const two = await workbook({ A: SHEET, B });
    await expect(read(two)).rejects.toThrow('"A", "B". Choose one with --sheet');
    expect((await read(two, { sheet: 'b' })).records).toEqual([{ ts: TS, load_pct: 35 }]);
  });

  // One sheet of RECORD, packed by Info-ZIP with `zip -fz`.
  const zip64 = readFileSync(new URL('../cases/workbooks/zip64.xlsx', import.meta.url));

  it('reads a ZIP64 workbook', async () => {
    expect(zip64.includes('PK\x06\x06')).toBe(true);
    expect(await read(zip64)).toMatchObject({ records: [RECORD], rejects: [] });
  });

  it('reads a workbook that a web server has added text to', async () => {
    const content = Buffer.concat([await workbook({ A: SHEET }), Buffer.from('\r\n</html>')]);
    expect((await read(content)).records).toEqual([RECORD]);
  });

  it('names a workbook that is cut short or has a password', async () => {
    await expect(read(zip64.subarray(0, -30))).rejects.toThrow('damaged workbook');
    // The same sheet, packed with `zip -P`.
    const locked = readFileSync(new URL('../cases/workbooks/password.xlsx', import.meta.url));
    await expect(read(locked)).rejects.toThrow('has a password');
  });

  it('refuses a workbook that unpacks beyond the limit', async () => {
    const packed = deflateRawSync(Buffer.alloc(201 * 2 ** 20), { level: 1 });
    const [local, entry, end] = [30, 46, 22].map((size) => Buffer.alloc(size));
    local.write('PK\x03\x04');
    entry.write('PK\x01\x02');
    entry.writeUInt16LE(8, 10);
    entry.writeUInt32LE(packed.length, 20);
    entry.writeUInt16LE(15, 28);
    end.write('PK\x05\x06');
    end.writeUInt16LE(1, 10);
    end.writeUInt32LE(30 + packed.length, 16);
    const zip = Buffer.concat([local, packed, entry, Buffer.from('xl/workbook.xml'), end]);
    await expect(read(zip)).rejects.toThrow('over 200 MB');
  });

  it.for([
    ['d0cf11e0a1b11ae1', 'old .xls'],
    ['7f454c460201010003030102', 'binary file'],
  ])('names what %s is', async ([hex, message]) => {
    await expect(read(Buffer.from(hex, 'hex'))).rejects.toThrow(message);
  });

  it('stops at an ambiguous date or number, unless a flag or a late row settles it', async () => {
    const rows = `ts;axis;rpm\n${'03/04/2025 02:00;x;1,234\n'.repeat(9000)}`;
    await expect(read(rows, { decimal: 'comma' })).rejects.toThrow(/:2: "03\/04.*--date-order/);
    await expect(read(rows, { dateOrder: 'dmy' })).rejects.toThrow(/:2: "1,234".*--decimal/);
    const flagged = await read(rows, { dateOrder: 'mdy', decimal: 'point' });
    expect(flagged.records[0]).toEqual({ ts: Date.UTC(2025, 2, 4, 1), rpm: 1234 });
    const late = await read(`${rows}13/04/2025 02:00;x;0,5`);
    expect(late.records[0]).toEqual({ ts: Date.UTC(2025, 3, 3), rpm: 1.234 });
    expect((await read(`ts,axis,rpm\n${TS},x,1.234`)).records[0].rpm).toBe(1.234);
  });

  it('asks for the code page of an axis id that does not match', async () => {
    const fleet = parseFleet(FLEET.replace('id: x', 'id: ось'), 'fleet.yaml');
    const content = iconv.encode(CLEAN.replace(',x,', ',ось,'), 'cp1251');
    await expect(read(content, {}, fleet)).rejects.toThrow(/:2: .*--encoding cp1251/);
    expect((await read(content, { encoding: 'cp1251' }, fleet)).records).toEqual([RECORD]);
  });

  it('follows the clock changes', async () => {
    const file = (times) => `ts,axis,rpm\n${times.map((t) => `2025-10-26 ${t},x,1`).join('\n')}`;
    const times = ['01:30', '02:00', '02:30', '02:00', '02:30', '03:00'];
    const instants = times.map((_, index) => Date.UTC(2025, 9, 25, 23, 30 + 30 * index));
    const timesOf = async (content) => (await read(content)).records.map(({ ts }) => ts);
    expect(await timesOf(file(times))).toEqual(instants);
    expect(await timesOf(file(times.toReversed()))).toEqual(instants.toReversed());
    expect((await read(file(['02:30']))).notices.join()).toContain('comes twice');
    expect((await read(at('2025-03-30 02:30'))).rejects[0]).toContain('does not exist in Europe');
  });

  it('reports the columns that it does not use', async () => {
    const { records, notices } = await read(`ts,axis,Speed (rpm),rpm,Load,who\n${TS},x,1,2,3,me`);
    expect(records).toEqual([{ ts: TS, rpm: 2 }]);
    expect(notices.join()).toMatch(/both give rpm.*"who" is ignored.*"Load" is ignored.*no unit/);
  });

  it('loses only the bad rows', async () => {
    const cells = ['"1', '2', '3"', '4,4', '5'.repeat(200_000), '6'];
    const { records, rejects } = await read(
      `ts,axis,rpm\n\n${cells.map((c) => `${TS},x,${c}`).join('\r\n')}`,
    );
    expect(records.map(({ rpm }) => rpm)).toEqual([2, 6]);
    expect(rejects.join()).toMatch(/^3 .*stray quote.*,5 rpm.*,6 .*4 cells.*,7 .*64 kB/);
  });

  it('times rows by a start and a period', async () => {
    const hints = { axis: 'x', start: '2025-03-14 08:00', period: '2 s' };
    const { records } = await read('rpm\n1\n"\n3', hints);
    expect(records).toEqual([
      { ts: TS, rpm: 1 },
      { ts: TS + 4000, rpm: 3 },
    ]);
  });

  it('survives arbitrary bytes and mutated files', async () => {
    const samples = [...Object.values(FORMS), await workbook({ A: SHEET })];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const mutated = fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) => {
      const bytes = Buffer.from(sample);
      for (const [index, byte] of changes) bytes[index % bytes.length] = byte;
      return bytes;
    });
    const property = fc.asyncProperty(
      fc.oneof(fc.uint8Array(), mutated, mutated),
      async (bytes) => {
        const found = await read(bytes).catch(
          (error) => void expect(error).toBeInstanceOf(InputError),
        );
        const numbers = (found?.records ?? [])
          .flatMap(Object.values)
          .filter((v) => typeof v === 'number');
        expect(numbers.every(Number.isFinite)).toBe(true);
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 600 });
  });

  it('reads a fleet file from a word processor, and names a tab', async () => {
    const text = FLEET.replace('id: x', 'id: “x”').replaceAll(' ', '\u00a0').replaceAll('\n', '\r');
    const fleet = await loadFleet(scratchFile('f.yaml', iconv.encode(text, 'cp1252')));
    expect(fleet.axes).toEqual(parseFleet(FLEET, 'f.yaml').axes);
    expect(() => parseFleet(FLEET.replace('  ball', '\tball'), 'f')).toThrow('with a tab');
  });

  it('imports nothing if a later file is ambiguous', async () => {
    const args = ['--fleet', scratchFile('f.yaml', FLEET), '--data', scratchFolder()];
    const files = [scratchFile('a.csv', CLEAN), scratchFile('b.csv', at('03/04/2025'))];
    expect(await run(['inspect', ...args.slice(0, 2), ...files])).toMatchObject({
      code: 2,
      stdout: '',
    });
    expect((await run(['import', ...args, ...files])).stderr).toContain('--date-order');
  });
});

describe('the recipes', () => {
  const page = readFileSync(new URL('../../docs/files.md', import.meta.url), 'utf8');
  const [mazak, mill] = [...page.matchAll(/```yaml\n(.*?)```/gs)].map(([, yaml]) => yaml);

  async function nist(context, source: string) {
    const log = publicData(context, 'nist-mazak/Mazak01-20161006-20161007.txt');
    const fleet = `${readFileSync(publicData(context, 'nist-mazak/fleet.yaml'), 'utf8')}\n${source}`;
    const { axes } = await runJson(['forecast', '--fleet', scratchFile('f.yaml', fleet), log]);
    return { axes, text: readFileSync(log, 'utf8') };
  }

  it("gives the travel that the positions in NIST's raw log prove", async (context) => {
    const { axes, text } = await nist(context, mazak);
    for (const [index, item] of ['Xabs', 'Zabs'].entries()) {
      const mm = [...text.matchAll(new RegExp(`\\|${item}\\|(.*)`, 'g'))].map(([, v]) => +v);
      const proven = mm.slice(1).reduce((sum, next, i) => sum + (Math.abs(next - mm[i]) || 0), 0);
      expect((1e6 * axes[index].duty.travel_km) / proven).toBeCloseTo(1, 2);
    }
  });

  it('gives the NIST totals from the feed rates in the raw log', async (context) => {
    const feeds = mazak
      .replace(/position_mm: (.)abs/g, 'velocity_mm_s: $1frt')
      .replace('true', 'false');
    expectNistTotals((await nist(context, feeds)).axes);
  });

  it('imports the Michigan file with a start and a period', async (context) => {
    const file = publicData(context, 'umich-mill/experiment_01.csv');
    const fleet = scratchFile('f.yaml', `${SCREWS}axes: [{ id: x, screw: ball }]\n${mill}`);
    const args = [
      '--fleet',
      fleet,
      '--source',
      'mill',
      '--start',
      '2018-04-02T08:00Z',
      '--period',
      '100 ms',
      file,
    ];
    const [header, ...rows] = readFileSync(file, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const speeds = rows.map((cells) =>
      Math.abs(Number(cells[header.indexOf('X1_ActualVelocity')])),
    );
    const travelMm = speeds.slice(0, -1).reduce((sum, speed) => sum + speed * 0.1, 0);
    const imported = await runJson(['import', '--data', scratchFolder(), ...args]);
    expect(imported).toMatchObject({ accepted: rows.length, rejected: 0 });
    const { axes } = await runJson(['forecast', ...args]);
    expect(axes[0].duty.revolutions).toBeCloseTo(travelMm / 10, 2);
  });
});
