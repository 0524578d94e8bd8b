import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decoderFor, recipe, T } from '../../../../test/support/decoder.js';
import { MILL } from '../../../../test/support/recipes.js';

const X = { axis: 'mill1-x', ts: T };
const ISO = '2026-06-01T00:00:00Z';
const mapping = (fields: string, keys = '', topic = 't') =>
  decoderFor(
    `${MILL}sources: { s: { format: json, topic: "${topic}", ${keys} axes: { mill1-x: { ${fields} } } } }`,
  );

describe('a value', () => {
  it.for([
    ['register: int16', 65_535, -1],
    ['register: int16', -5, -5],
    ['register: uint16, scale: 0.1', -1, 6553.5],
    ['register: int32', 2 ** 32 - 300, -300],
    ['radix: 16, register: int16', 'FF9C', -100],
    ['radix: 16', '0x0BAD', 2989],
    ['radix: 16', 'BAD', 2989],
    ['radix: 16', '03 E1', 993],
    ['radix: 16', 384, 900],
    ['radix: 16', 'unknown', null],
    ['radix: 2', '0101', 5],
    ['unit: rpm', '2 rps', 120],
    ['scale: 0.5', '300 rpm', 150],
  ] as const)('with %s reads %j as %j', ([keys, v, rpm]) => {
    const decoded = mapping(`rpm: { from: v, ${keys} }`).decode('t', { ts: T, v });
    expect([decoded.records, decoded.reasons]).toEqual([[{ ...X, rpm }], []]);
  });

  it.for(['unknown', 'nan', 'None', '(null)', 'N/A', 'Bad Input', 'I/O Timeout', '1.#QNAN', '?'])(
    '%s is unknown',
    (v) => {
      const decoded = mapping('rpm: v, load_n: f').decode('t', { ts: T, v, f: 5 });
      expect([decoded.records, decoded.reasons]).toEqual([[{ ...X, rpm: null, load_n: 5 }], []]);
    },
  );

  it.for([
    ['scale: 1', 'Störung', 'not a finite number'],
    ['scale: 1', '038A', 'add radix: 16'],
    ['scale: 1', '3 kg', 'not in a unit of rpm'],
    ['scale: 1', 32_767, 'implausible'],
    ['scale: 1', true, 'not a finite number'],
    ['register: int16', 70_000, 'does not fit its register'],
    ['radix: 16', '12G', 'not a number in radix 16'],
  ] as const)('with %s, %j costs only itself', ([keys, v, words]) => {
    const decoded = mapping(`rpm: { from: v, ${keys} }, load_n: f`).decode('t', { ts: T, v, f: 5 });
    expect(decoded.records).toEqual([{ ...X, rpm: null, load_n: 5 }]);
    expect(decoded.reasons).toEqual([expect.stringContaining(words)]);
  });

  it.for([
    ['OK (0x0)', 7],
    ['The operation succeeded. StatusGood (0x0)', 7],
    ['Good_LocalOverride', 7],
    ['The node id is unknown. StatusBadNodeIDUnknown (0x80340000)', null],
    ['Uncertain (0x40000000)', null],
    ['0', null],
  ] as const)('of quality %s is %s', ([q, rpm]) => {
    const rig = decoderFor(
      recipe('Telegraf').fleet.replace('speed', '{ from: speed, quality: Quality }'),
    );
    const line = `servo,machine=mill1,axis=x speed=7,Quality="${q}" ${T}`;
    expect(rig.decode('telegraf/a', line).records).toEqual([{ ...X, rpm }]);
  });
});

it('totals a position that wraps, wherever it starts and in any order', () => {
  const steps = fc.array(fc.integer({ min: -30_000, max: 30_000 }), { minLength: 1 });
  const registers = fc.constantFrom('int16', 'uint16', 'int32', 'uint32');
  const starts = fc.constantFrom(0, 2 ** 15, 2 ** 31);
  const property = fc.property(steps, registers, starts, (moves, register, start) => {
    const rig = mapping(`position_mm: { from: v, register: ${register}, scale: 0.01 }`);
    const bits = Number(register.slice(-2));
    let at = start;
    const messages = [0, ...moves].map((move, s) => ({
      ts: T + 1000 * s,
      v: Number(BigInt.asUintN(bits, BigInt((at += move)))),
    }));
    for (const message of [...messages.toReversed(), messages[0]]) rig.decode('t', message);
    const counts = moves.reduce((sum, move) => sum + Math.abs(move), 0);
    expect(rig.duty().revolutions).toBeCloseTo(counts / 1000, 4);
  });
  fc.assert(property, { seed: 11 });
});

describe('the time of a payload', () => {
  it.for([
    [{ TimeStamp: ISO, x: { v: 1 } }],
    [{ '@timestamp': T, x: { v: 1 } }],
    [{ Timestamp: T + 900, x: { v: 1, sourceTimestamp: ISO } }],
    [{ header: { time: ISO }, Time: 12.5, x: { v: 1 } }],
  ])('is found in %j', ([payload]) => {
    expect(mapping('rpm: x.v').decode('t', payload).records).toEqual([{ ...X, rpm: 1 }]);
  });

  it('is not guessed from another part, which is named instead', () => {
    const decoded = mapping('rpm: v').decode('t', { service: { timestamp: ISO }, v: 1 });
    expect(decoded.records[0].ts).toBe(T + 5000);
    expect([...decoded.warnings].join()).toContain('"service.timestamp" looks like a time');
  });

  it("is in the source's own zone", () => {
    const rig = mapping('rpm: v', 'timezone: Asia/Tokyo,');
    expect(rig.decode('t', { ts: '2026-06-01 09:00:00', v: 1 }).records[0].ts).toBe(T);
  });

  it('may lie above a list of tags, and one item without it spoils no other', () => {
    const rig = mapping('rpm: Speed', 'list: a.b, time: head.at, signal: n, value: v,');
    const a = [{ b: [{ n: 'Speed', v: 4 }] }];
    const decoded = rig.decode('t', [{ a }, { head: { at: T }, a }]);
    expect(decoded.records).toEqual([{ ...X, rpm: 4 }]);
    expect(decoded.reasons).toEqual(['The payload has no time at "head.at".']);
  });
});

it('subscribes to a shared topic, and matches what arrives on it', () => {
  const rig = mapping('rpm: v', '', '$share/group/plant/{machine}');
  expect(rig.decoder.subscriptions).toContain('$share/group/plant/+');
  expect(rig.decode('plant/a', { ts: T, v: 1 }).records).toEqual([{ ...X, rpm: 1 }]);
});

it('names what a mapping waits for, until it comes', () => {
  const rig = mapping('rpm: speed', 'where: { line: a },');
  expect(rig.decoder.missingNames()).toEqual([]);
  rig.decode('t', { line: 'b', Speed: 1 });
  expect(rig.decoder.missingNames().join()).toContain('Nothing has line "a"');
  rig.decode('t', { line: 'a', Speed: 1 });
  expect(rig.decoder.missingNames().join()).toMatch(/"speed".*never occurs.*are line, Speed/);
  rig.decode('t', { line: 'a', speed: 1 });
  expect(rig.decoder.missingNames()).toEqual([]);
});

it('gives a reading in the record of a replacement to the old screw', () => {
  const record = { ts: T, backlash_mm: 0.06, at_mm: 4, rpm: 0, event: 'replaced' };
  const decoded = decoderFor(MILL).decode('screwlife/mill1-x/telemetry', record);
  expect(decoded.recordCount).toBe(1);
  expect(decoded.records).toEqual([
    { ...X, ts: T - 1, backlash_mm: 0.06, at_mm: 4 },
    { ...X, rpm: 0, event: 'replaced' },
  ]);
});
