import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { parseFleet } from '#libs/fleet';
import { readTrace } from './read-trace.js';
import { TraceTooLarge } from './trace-limits.js';
import { traceReadings } from './trace-readings.js';
import { traceRequest } from './trace-request.js';

const fleetWith = (sources = '') =>
  parseFleet(
    `timezone: Europe/Berlin
screws:
  ball: { kind: ball, diameter: 32 mm, lead: 10 mm, dynamic_load_rating: 40 kN, rating_basis: revolutions }
axes:
  - { id: x, screw: ball, gear_ratio: 2, former_ids: [old] }
${sources && `sources:\n${sources}`}`,
    'fleet.yaml',
  );
const SCOPE = `  scope:
    format: table
    time: Tick
    time_unit: ms
    axes:
      x:
        motor_position_mm: { from: Angle, unit: deg }
        scale_position_mm: { from: Glass, unit: µm }
        torque_nm: { from: Trq, scale: 0.05 }
`;
const SCOPE_CSV = 'Tick,Angle,Glass,Trq\n0,720,10020,10\n2,810,11260,-30\n4,900,12510,15';

const read = (content, hints = {}, sources = '') =>
  readTrace(Buffer.from(content), traceRequest('t.csv', fleetWith(sources), 'x', hints));
const rounded = (values) => values && Array.from(values, (value) => +value.toFixed(6));
const columnsOf = ({ trace }) => ({
  time_s: rounded(trace.timeS),
  motor_position_mm: rounded(trace.motorMm),
  scale_position_mm: rounded(trace.scaleMm),
  [trace.effort?.field ?? 'torque_nm']: rounded(trace.effort?.values),
});

const COLUMNS = {
  time_s: [0, 0.002, 0.004],
  motor_position_mm: [10, 11.25, 12.5],
  scale_position_mm: [10.02, 11.26, 12.51],
  torque_nm: [0.5, -1.5, 0.75],
};
const NAMES = Object.keys(COLUMNS);
const ARRAYS = [0, 1, 2].map((row) => Object.values(COLUMNS).map((values) => values[row]));
const OBJECTS = ARRAYS.map((row) => Object.fromEntries(NAMES.map((name, i) => [name, row[i]])));
const BODY = ARRAYS.join('\n');
const CSV = `${NAMES}\n${BODY}\n`;
const json = JSON.stringify;
const timed = (name: string, times: unknown[]) =>
  [[name, ...NAMES.slice(1)], ...ARRAYS.map((row, i) => [times[i], ...row.slice(1)])].join('\n');

describe('a trace is the same', () => {
  it.each(
    Object.entries({
      'as CSV': CSV,
      'with semicolons and decimal commas': CSV.replaceAll(',', ';').replaceAll('.', ','),
      'in UTF-16 with tabs': Buffer.from(`\ufeff${CSV.replaceAll(',', '\t')}`, 'utf16le'),
      gzipped: gzipSync(CSV),
      'under a preamble': `[Scope]\nSource: CH1\nRate,500\n\n${CSV}`,
      'with units in the header':
        'Time (ms),Motor position [°],Scale pos in µm,Torque (Ncm)\n0,720,10020,50\n2,810,11260,-150\n4,900,12510,75',
      'with a row of units': `t,Motor position,Scale position,Torque\ns,mm,mm,Nm\n${BODY}`,
      'in two joined files': `${NAMES}\n${ARRAYS[0]}\n${NAMES.toReversed()}\n${ARRAYS.slice(1)
        .map((row) => row.toReversed())
        .join('\n')}`,
      'with a clock for each channel':
        'Name,motor_position_mm,Name,scale_position_mm,Name,torque_nm\n0,10,0,10.02,-2,2.5\n2,11.25,2,11.26,2,-1.5\n4,12.5,4,12.51,6,3\n',
      'beside an empty column of force': `${NAMES},force_n\n${BODY}`,
      'with a full-width digit first': CSV.replace('\n0,', '\n０,'),
      'with rows that name a former id': `axis,${NAMES}\n${BODY.replace(/^/gm, 'old,')}`,
      'under a note of a former id': `# axis: old\n${CSV}`,
      'as JSON rows': json(OBJECTS, null, 2),
      'as JSON rows under a key': json({ tags: ['a'], samples: OBJECTS }),
      'as JSON columns': json({ tags: ['a'], ...COLUMNS }),
      'as JSON columns under a key': json({ trace: COLUMNS }),
      'as pandas columns': json(
        Object.fromEntries(NAMES.map((name) => [name, { ...COLUMNS[name] }])),
      ),
      'as pandas split': json({ columns: NAMES, index: [0, 1, 2], data: ARRAYS }),
      'as JSON arrays': json([NAMES, ...ARRAYS]),
      'as JSON lines': OBJECTS.map((row) => json(row)).join('\n'),
    }),
  )('%s', async (_, content) => {
    const found = await read(content);
    expect(columnsOf(found)).toEqual(COLUMNS);
    expect([found.doubts, found.ts, found.timeFault]).toEqual([[], undefined, undefined]);
  });

  it('in a workbook', async () => {
    const rows = [NAMES, ...ARRAYS].map((row) => row.map((value) => ({ value })));
    expect(columnsOf(await read(await writeExcelFile(rows).toBuffer()))).toEqual(COLUMNS);
  });

  it('with a period in place of times', async () => {
    const content = CSV.replace(/^[^,]*,/gm, '');
    expect(columnsOf(await read(content, { period: '2 ms' }))).toEqual(COLUMNS);
  });

  it('when its decimal mark shows only late', async () => {
    const rows = `${'1;1,250;1\n'.repeat(300)}2;1,5;1`;
    const { trace } = await read(`time_s;motor_position_mm;force_n\n${rows}`);
    expect([trace.motorMm[0], trace.motorMm[300]]).toEqual([1.25, 1.5]);
  });
});

describe('a source', () => {
  const TWO = SCOPE + SCOPE.replace('scope', 'other').replace('0.05', '0.1');

  it('is found by its columns, and leaves other traces alone', async () => {
    expect(columnsOf(await read(SCOPE_CSV, {}, SCOPE))).toEqual(COLUMNS);
    expect(columnsOf(await read(SCOPE_CSV, {}, SCOPE.replace('x:', "'{axis}':")))).toEqual(COLUMNS);
    expect(columnsOf(await read(CSV, {}, SCOPE))).toEqual(COLUMNS);
  });

  it('must be named where two fit', async () => {
    await expect(read(SCOPE_CSV, {}, TWO)).rejects.toThrow('"scope" and "other". Name one');
    expect(columnsOf(await read(SCOPE_CSV, { source: 'scope' }, TWO))).toEqual(COLUMNS);
    expect(columnsOf(await read(`# source: other\n${SCOPE_CSV}`, {}, TWO)).torque_nm).toEqual([
      1, -3, 1.5,
    ]);
    await expect(read(CSV, { source: 'scope' }, TWO)).rejects.toThrow('needs a column "Tick"');
    await expect(read(CSV, { source: 'scop' }, TWO)).rejects.toThrow('Did you mean "scope"?');
  });

  it.each([
    ['unit: deg', [270, 0, 90], [3.75, 5, 6.25]],
    ['unit: rev, scale: 0.001, register: int16', [32_700, -32_636, -32_436], [163.5, 164.5, 165.5]],
  ])('joins up a position that wraps: %s', async (mapping, raw, mm) => {
    const content = json({ Tick: [0, 1, 2], Angle: raw, Glass: [0, 0, 0], Trq: [0, 0, 0] });
    const found = await read(content, {}, SCOPE.replace('unit: deg', mapping));
    expect(rounded(found.trace.motorMm)).toEqual(mm);
  });

  it.each([
    ['unit: deg', 'unit: N', 'not a unit of motor_position_mm. Use mm, in, m, µm, ft, deg'],
    ['unit: µm', 'unit: deg', 'not a unit of scale_position_mm'],
    ['torque_nm', 'rpm', 'rpm: unknown key'],
    ['motor_position_mm', 'motor_positon_mm', 'Did you mean "motor_position_mm"?'],
    ['format: table', 'format: json', 'must be table'],
    ['time_unit: ms', 'topic: a/b', 'screwlife/<axis id>/trace'],
  ])('with %s as %s is refused', (right, wrong, words) => {
    expect(() => fleetWith(SCOPE.replace(right, wrong))).toThrow(words);
  });
});

describe('when a trace was taken', () => {
  const TS = Date.parse('2026-06-01T04:00:00Z');
  const after = (perMs: number) => [0, 2, 4].map((ms) => (TS + ms) * perMs);

  it.each(
    Object.entries({
      'a line above': `# ts: 2026-06-01 06:00\n${CSV}`,
      "a scope's start": `Start time,01.06.2026,06:00:00\n${CSV}`,
      'a key': json({ ts: TS / 1000, rows: OBJECTS }),
      'a key of another name': json({ timestamp: TS, ...COLUMNS }),
      'epoch ms in time_s': timed('time_s', after(1)),
      'a key in the first row': json([
        { ts: '2026-06-01T04:00:00Z', ...OBJECTS[0] },
        ...OBJECTS.slice(1),
      ]),
      'a column beside time_s': `ts,${NAMES}\n${BODY.replace(/^/gm, `${TS},`)}`,
      'epoch time_s': timed(
        'time_s',
        after(0.001).map((s) => s.toFixed(3)),
      ),
      'epoch µs': timed('ts', after(1000)),
      'local times': timed(
        'Timestamp',
        [0, 2, 4].map((ms) => `2026-06-01 06:00:00.00${ms}`),
      ),
    }),
  )('is read from %s', async (_, content) => {
    const found = await read(content);
    expect([found.ts, columnsOf(found)]).toEqual([TS, COLUMNS]);
    expect((await read(content, { ts: '2026-06-02T06:00:00 02:00' })).ts).toBe(TS + 86_400_000);
  });

  it('keeps what is below a millisecond', async () => {
    const { trace } = await read(
      timed(
        'ts',
        [0, 125, 250].map((us) => `2026-06-01T04:00:00.000${String(us).padStart(3, '0')}Z`),
      ),
    );
    expect(rounded(trace.timeS)).toEqual([0, 0.000125, 0.00025]);
  });

  const readingsOf = async (content: string, stamp?: number) => {
    const result = {
      places: [{ at_mm: 5, backlash_mm: 0.02, drag_torque_nm: null }],
      drag_torque_nm: null,
    };
    const measured = { ...(await read(content)), result, fingerprint: 'f' };
    const context = { timezone: 'UTC', now: TS, live: true };
    return traceReadings(measured, traceRequest('t', fleetWith(), 'x', {}), 't', context, stamp)
      .decoded;
  };

  it('is its receipt only if it does not say, and then it has a fingerprint', async () => {
    const records = [{ ts: TS, method: 'drive', at_mm: 5, backlash_mm: 0.02 }];
    expect(await readingsOf(CSV, TS)).toMatchObject({ fingerprint: 'f', accepted: [{ records }] });
    expect((await readingsOf(`# ts: ${TS}\n${CSV}`, 1)).fingerprint).toBeUndefined();
  });

  it.each([
    ['# ts: 2026-06-03\n', 'over a day in the future'],
    ['# ts: 1970-01-02\n', 'before 2000'],
    ['# ts: last week\n', '"last week" is not a time'],
    ['', 'A retained trace must say'],
  ])('is refused as %j', (line, words) => expect(readingsOf(line + CSV)).rejects.toThrow(words));
});

describe('a channel with a clock of its own', () => {
  /** Its torque equals its time in seconds. */
  async function torquesAt(motorMs: number[], torqueMs: number[]) {
    const rows = motorMs.map((ms, i) => [ms, 1, torqueMs[i], torqueMs[i] / 1000 || '']);
    const { trace } = await read(['Name,motor_position_mm,Name,torque_nm', ...rows].join('\n'));
    return rounded(trace.effort.values);
  }

  it('is unknown where it dropped out', async () => {
    const motorMs = [20, 30, 40, 500, 1000, 1010];
    const torques = await torquesAt(motorMs, [15, 25, 35, 995, 1005, 1015]);
    expect(torques).toEqual([0.02, 0.03, NaN, NaN, 1, 1.01]);
  });

  it('is joined up if it is only slow', async () => {
    expect(await torquesAt([500, 510, 1500], [100, 1100, 2100])).toEqual([0.5, 0.51, 1.5]);
  });

  it('is not extrapolated to a row that steps back', async () => {
    expect(await torquesAt([20, 30, 10], [15, 25, 35])).toEqual([0.02, 0.03, NaN]);
  });
});

it('loses only a bad row or cell, and counts them', async () => {
  const found = await read(
    `${CSV}oops,1,2,3\n0.005,1,"2,3\n0.006,13,ERR,\n0.007,1,2,3,4\n0.008,14,NaN,1`,
  );
  expect(columnsOf(found)).toEqual({
    time_s: [...COLUMNS.time_s, 0.006, 0.008],
    motor_position_mm: [...COLUMNS.motor_position_mm, 13, 14],
    scale_position_mm: [...COLUMNS.scale_position_mm, NaN, NaN],
    torque_nm: [...COLUMNS.torque_nm, NaN, 1],
  });
  expect(found.doubts).toEqual([
    '3 rows are left out. The first is row 5: "oops,1,2,3" has no time that can be read.',
    '1 cell is not a number, and is left out. The first is row 7: "ERR" in "scale_position_mm".',
  ]);
});

it.each([
  ['', 't.csv is empty.'],
  [`${NAMES}\n`, 'has a header, and no rows'],
  ['[]', 'has no rows'],
  ['\x7fELF\x02\x01\x01\x03\x04', 'is a binary file'],
  [gzipSync(CSV).subarray(0, 30), 'cannot be read'],
  ['ts,axis,rpm,load_n\n2026-06-01,x,1,2', 'it holds records'],
  ['{"rpm": 5}', 'A single record is telemetry'],
  [json(OBJECTS).slice(0, -9), 'is not JSON'],
  [json({ ...COLUMNS, torque_nm: [1] }), '"torque_nm" has 1 values, and "time_s" 3'],
  [json({ axis: 'y', ...COLUMNS }), 'names axis "y"'],
  [`axis,${NAMES}\n${BODY.replace(/^/gm, 'y,')}`, 'it is of axis "y"'],
  [CSV.replace('motor_position', 'motor_postion'), 'Did you mean "motor_position_mm"?'],
  [CSV.replace('scale_position', 'scale_positon'), 'Did you mean "scale_position_mm"?'],
  [CSV.replace('torque_nm', 'torqe_nm'), 'Did you mean "torque_nm"?'],
  [CSV.replace('motor_position_mm', 'position_mm'), 'If "position_mm" is from the motor'],
  [CSV.replace('torque_nm', 'Torque (%)'), 'give it a scale in a source'],
  [CSV.replace('time_s', 'time'), '"time" has no unit'],
  [CSV.replace('time_s', 'tme_s'), 'no time_s. Is "tme_s" meant?'],
  [`${NAMES.slice(1)}\n1,2,3`, 'no time_s'],
  ['time_s,motor_position_mm\n0,1', 'needs torque_nm, current_a or force_n'],
  ['time_s,motor_position_mm,force_n\n0,a,1', '"motor_position_mm" has no numbers'],
  ['time_s;motor_position_mm;force_n\n1;1,250;1', 'Give --decimal'],
])('refuses %j', (content, words) => expect(read(content)).rejects.toThrow(words));

it('refuses JSON of too many rows before it is parsed', () =>
  expect(read(`[${'{},'.repeat(1_002_000)}`)).rejects.toThrow(TraceTooLarge));
