import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { FLEET } from '../../../../test/support/plant.js';
import { readFile } from '../../../../test/support/read-file.js';
import { scratchFile } from '../../../../test/support/scratch.js';

const T = Date.UTC(2026, 2, 2, 8);
const start = '2026-03-02T08:00Z';
const AXES = 'axes: { x: { rpm: n, load_n: F } }';

function read(content: string, hints = {}, keys?: string) {
  const source = keys === undefined ? '' : `sources: { s: { format: table, ${keys} } }`;
  const options = { ...(source ? { source: 's' } : { axis: 'x' }), ...hints };
  return readFile(scratchFile('export', content), parseFleet(FLEET + source, 'f'), options);
}
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('a cell', () => {
  it('that is bad costs only itself', async () => {
    const { records, rejects } = await read(
      `ts,rpm,load_n,backlash_mm,event\n${T},fast,5,,\n${T},1,9e9,0.1,painted\n${T},nan,None,NULL,none`,
    );
    expect(records).toEqual([
      { ts: T, rpm: null, load_n: 5 },
      { ts: T, rpm: 1, load_n: null, backlash_mm: 0.1 },
      { ts: T, rpm: null, load_n: null },
    ]);
    expect(rejects.join()).toMatch(
      /^2 rpm "fast".*is kept.,3 load_n.*implausible.*"painted".*kept.$/,
    );
  });

  it('with N/A is a gap, unless each row is a change', async () => {
    const content = `ts,n,F\n${T},N/A,5`;
    expect((await read(content, {}, AXES)).records).toEqual([{ ts: T, load_n: 5 }]);
    expect((await read(content, {}, `on_change: true, ${AXES}`)).records).toMatchObject([
      { rpm: null },
    ]);
  });

  it('is read by its radix before anything else, and in the zone of its source', async () => {
    const keys = 'timezone: Asia/Tokyo, axes: { x: { rpm: { from: n, radix: 16 } } }';
    expect((await read('Time,n\n2026-03-02 17:00,03E1', {}, keys)).records).toEqual([
      { ts: T, rpm: 993 },
    ]);
  });
});

describe('a table of tags', () => {
  it("is read from InfluxDB's annotated CSV", async () => {
    const block = (field: string, values: string[]) =>
      `#group,false,false,false,false,true,true\n#datatype,string,long,dateTime:RFC3339,double,string,string\n#default,_result,,,,,\n,result,table,_time,_value,_field,id\n${lines(
        values.length,
        (i) => `,,0,2026-03-02T08:00:${i}0.000000000Z,${values[i]},${field},x`,
      )}\n\n`;
    const content = block('n', ['60', '0']) + block('mode', ['"1,234"']) + block('F', ['700']);
    const keys =
      'signal: _field, value: _value, axes: { "{id}": { rpm: n, load_n: F, current_a: I } }';
    const { duty, rejects, notices } = await read(content, {}, keys);
    expect([duty().revolutions, duty().equivalentLoadN, rejects]).toEqual([
      10,
      expect.closeTo(700),
      [],
    ]);
    expect(notices.join()).toMatch(/"I" of source "s" never occurs.*mode/);
  });

  it('names a column that it lacks', async () => {
    await expect(read(`ts,Tag,v\n${T},n,1`, {}, `signal: tag, value: v, ${AXES}`)).rejects.toThrow(
      'needs a column "tag". The header seems to be "ts", "Tag", "v"',
    );
  });
});

// prettier-ignore
describe("a scope's export", () => {
  it.for([
    ['Time (s),n\n-0.5,60\n1.5,0', { start }],
    ['t [µs];n\n0;60\n2000000;0', { start }],
    ['time_ms,n\n40000,60\n42000,0', { start }],
    ['Time,n\ns,rps\n0,1\n2,0', { start }],
    ['Elapsed,n\n0:00:00.000,60\n0:00:02.000,0', { start }],
    ['Start time: 2026-03-02 08:00:00\nTime (ms),n\nUnit,rps\nGain,16\n0,1\n2000,0\nEOF', {}],
    ['Trigger;02.03.2026;08:00:00\nZeit [s];n\n0,0;60\n2,0;0', {}],
    ['Name;n\nPort;851\n0;60\n5;0', { start, period: '2 s' }],
  ] as const)('is timed in %j', async ([content, hints]) => {
    expect(await read(content, hints, AXES)).toMatchObject({
      records: [{ ts: T, rpm: 60 }, { ts: T + 2000, rpm: 0 }],
      rejects: [],
    });
  });

  it('gives each channel its own times', async () => {
    const content = 'Name\tn\tName\tF\nSampleTime[ms]\t1000\tSampleTime[ms]\t2000\n0\t60\t0\t5\n1000\t60\t2000\t7\n2000\t0\t\t';
    const { records, rejects } = await read(content, { start }, AXES);
    expect([records.filter((r) => r.load_n), rejects]).toEqual([[{ ts: T, load_n: 5 }, { ts: T + 2000, load_n: 7 }], []]);
  });

  it('asks for what it lacks', async () => {
    await expect(read('Time (s),rpm\n0,1')).rejects.toThrow('first with --start');
    await expect(read('Time,n\n0,1', { start }, AXES)).rejects.toThrow('"Time" has no unit');
    expect((await read('x,n\n0,1\n3,1', { start }, `time: x, time_unit: s, ${AXES}`)).records[1].ts).toBe(T + 3000);
  });

  it.for([{ start }, { start, period: '125 µs' }])('does not add up ripple within a ms: %j', async (hints) => {
    const rows = lines(8001, (i) => `${i / 8},${600 + 300 * Math.sin(i)}`);
    expect((await read(`Time (ms),rpm\n${rows}`, hints)).duty().revolutions).toBeCloseTo(10, 1);
  });
});

describe('rows that share a time', () => {
  const tenHertz = (i: number) => `${T / 1000 + Math.floor(i / 10)},${i % 10 < 2 ? 600 : 0}`;

  it('are spread where the clock is coarse, whichever way the file runs', async () => {
    const forwards = await read(`ts,rpm\n${lines(600, tenHertz)}`);
    expect(forwards.duty().revolutions).toBeCloseTo(120);
    const backwards = await read(`ts,rpm\n${lines(600, (i) => tenHertz(599 - i))}`);
    expect(backwards.records).toEqual(forwards.records.toReversed());
  });

  it('are spread for each axis by itself', async () => {
    const rows = lines(1200, (i) => `${tenHertz(i >> 1)},${i % 2 ? 'x' : 'z'}`);
    const { duty } = await read(`ts,rpm,axis\n${rows}`);
    expect([duty('x').revolutions, duty('z').revolutions]).toEqual([
      expect.closeTo(120),
      expect.closeTo(120),
    ]);
  });

  it('merge if they are repeats, or on request', async () => {
    const twice = await read(`ts,rpm\n${lines(40, (i) => `${T + 1000 * (i >> 1)},${i >> 1}`)}`);
    expect(new Set(twice.records.map(({ ts }) => ts)).size).toBe(20);
    const merged = await read(`ts,rpm\n${lines(600, tenHertz)}`, { sameTime: 'merge' });
    expect(merged.duty().revolutions).toBeCloseTo(590);
  });

  it('are left to a flag where their times are not ticks of a clock', async () => {
    const content = `ts,rpm\n${lines(50, (i) => `${T + 5000 * Math.floor(i / 5)},${i % 5 ? 0 : 60}`)}`;
    expect((await read(content)).notices.join()).toContain('give --same-time spread');
    expect((await read(content, { sameTime: 'spread' })).duty().revolutions).toBeCloseTo(10);
  });
});
