import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { decoderFor, recipe, T } from '../../../test/support/decoder.js';
import { FLEET } from '../../../test/support/plant.js';
import { encodeSparkplug, MILL, RECIPES, sparkplugB } from '../../../test/support/recipes.js';
import { MessageDecoder, MOST_PAYLOAD_BYTES } from './index.js';

describe('other shapes of the same formats', () => {
  const X = { axis: 'mill1-x', ts: T };
  const observation = { dataItemId: 'Xabs', timestamp: '2026-06-01T00:00:00', value: 3 };
  const metric = {
    name: 'servo',
    tags: { machine: 'mill1', axis: 'x' },
    fields: { speed: 7 },
    timestamp: T / 1000,
  };
  const version1 = {
    MTConnectStreams: {
      Streams: [
        {
          DeviceStream: {
            name: 'mill1',
            uuid: 'u',
            ComponentStreams: [
              { ComponentStream: { componentId: 'x', Samples: [{ Position: observation }] } },
            ],
          },
        },
      ],
    },
  };

  it.for([
    [
      'One signal',
      'acme/north/mill1/x/force',
      ' 100 ',
      { ...X, ts: T + 5000, load_n: expect.closeTo(444.82) },
    ],
    ['One signal', 'acme/north/mill1/x/speed', 'UNAVAILABLE', { ...X, ts: T + 5000, rpm: null }],
    ['Telegraf', 'telegraf/a', metric, { ...X, rpm: 7 }],
    ['Telegraf', 'telegraf/a', { metrics: [metric] }, { ...X, rpm: 7 }],
    [
      'Telegraf',
      'telegraf/a',
      `servo,axis=x,machine=mill1,n=a\\ b\\,c s="\\" speed=1",speed=-7u ${T}`,
      { ...X, rpm: -7 },
    ],
    ['MTConnect', 'MTConnect/Current/u', version1, { ...X, position_mm: 3, on_change: 1 }],
    [
      'JSON',
      'plant/mill1/data',
      { header: { time: T }, x: { force: 1, status: 'Bad' } },
      { ...X, load_n: null },
    ],
  ])('%s on %s', ([title, topic, payload, record]) => {
    const { records, reasons } = decoderFor(`timezone: Asia/Tokyo\n${recipe(title).fleet}`).decode(
      topic,
      payload,
    );
    expect([records, reasons]).toEqual([[record], []]);
  });

  it('reads one MTConnect item a topic, and drops what Current repeats', () => {
    const { decode } = decoderFor(
      `${MILL}sources: { a: { format: mtconnect, axes: { mill1-x: { position_mm: Xabs } } } }`,
    );
    const item = { timestamp: observation.timestamp, result: '3' };
    expect(decode('MTConnect/Devices/u/Observations/Xabs', item).records).toEqual([
      { ...X, position_mm: 3 },
    ]);
    expect(decode('MTConnect/Current/u', version1).records).toHaveLength(1);
    expect(decode('MTConnect/Current/u', version1).records).toEqual([]);
  });

  it('rejects a bad line, an unknown axis and a missing time, each by itself', () => {
    const lines = [
      'servo',
      'servo,machine=lathe,axis=x speed=1',
      'servo,machine=mill1,axis=x speed=2',
    ];
    const { records, reasons } = decoderFor(recipe('Telegraf').fleet).decode(
      'telegraf/a',
      lines.join('\n'),
    );
    expect(records).toMatchObject([{ rpm: 2 }]);
    expect(reasons).toEqual([
      '"servo" is not line protocol.',
      'Axis "lathe-x" is not in the fleet file.',
    ]);
    const untimed = decoderFor(recipe('JSON').fleet).decode('plant/mill1/data', {
      z: { speed: 1 },
    });
    expect(untimed.reasons[0]).toContain('no time at "header.time"');
  });
});

describe('limits', () => {
  it.for([
    ['['.repeat(100_000), 'nested over 32 deep'],
    [`[${'{},'.repeat(100_000)}{}]`, 'the limit is 100000'],
    [' '.repeat(MOST_PAYLOAD_BYTES + 1), `the limit is ${MOST_PAYLOAD_BYTES}`],
    ['{"load_n": 999999}', 'load_n 999999 is implausible: this screw would break at 515 kN'],
    ['{"torque_nm": 32767}', 'this screw would break'],
    ['{"velocity_mm_s": 9999}', 'over 30000 rpm on this screw'],
    ['{"revolutions": 65535, "interval_s": 60}', 'over 30000 rpm'],
    ['{"revolutions": 5}', 'needs interval_s'],
  ])('refuse payload %$', ([payload, words]) => {
    const { records, reasons } = decoderFor(MILL).decode('screwlife/mill1-x/telemetry', payload);
    expect([records, reasons]).toEqual([[], [expect.stringContaining(words)]]);
  });

  it('count every reject of a message, and keep a bounded number', () => {
    const decoded = decoderFor(MILL).decode('screwlife/mill1-x/telemetry', Array(9000).fill(1));
    expect([decoded.rejectCount, decoded.rejects.length]).toEqual([9000, 5000]);
  });
});

describe('a Sparkplug node', () => {
  function born() {
    const rig = decoderFor(recipe('Sparkplug').fleet);
    let seq = 253;
    const send = (type: string, seconds: number, metrics = [], more = {}) => {
      const timestamp = T + 1000 * seconds;
      const topic = `spBv1.0/north/${type}/edge1${type[0] === 'D' ? '/mill1' : ''}`;
      return rig.decode(
        topic,
        encodeSparkplug({ timestamp, seq: seq++ % 256, metrics, ...more }),
        timestamp,
      );
    };
    send('NBIRTH', 0, [{ name: 'bdSeq', type: 'UInt64', value: 7 }]);
    send('DBIRTH', 0, [
      { name: 'X/Speed', alias: 0, type: 'Int8', value: -60, timestamp: T - DAY_MS },
    ]);
    const speed = (value, more = {}) => [{ alias: 0, type: 'Int8', value, ...more }];
    const will = (value: number, seconds: number) =>
      send('NDEATH', seconds, [{ name: 'bdSeq', type: 'UInt64', value }], {
        timestamp: T,
        seq: undefined,
      });
    return { ...rig, send, speed, will, skip: () => seq++ };
  }

  it('counts its silence, across the wrap of seq, and up to its death', () => {
    const node = born();
    for (const [seconds, rpm] of [
      [600, 120],
      [700, null],
      [800, -60],
    ]) {
      expect(node.send('DDATA', seconds, node.speed(rpm)).reply).toBeUndefined();
    }
    expect(node.will(6, 850).records).toEqual([]);
    node.tick(T + 900_000);
    expect(node.duty().revolutions).toBeCloseTo(600 + 200 + 100);
    node.will(7, 1000);
    expect(node.tick(T + 2e6).records).toEqual([]);
    expect(node.duty()).toMatchObject({
      revolutions: expect.closeTo(1000),
      unobservedHours: expect.closeTo(100 / 3600),
    });
  });

  it('is not believed across a missed message, and is asked for one rebirth', () => {
    const node = born();
    node.skip();
    const { reply } = node.send('DDATA', 600, node.speed(10));
    expect(reply.topic).toBe('spBv1.0/north/NCMD/edge1');
    expect(sparkplugB.decodePayload(reply.payload).metrics).toMatchObject([
      { name: 'Node Control/Rebirth', value: true },
    ]);
    expect(node.send('DDATA', 612, node.speed(0)).reply).toBeUndefined();
    expect(node.duty().revolutions).toBeCloseTo(2);
  });

  it('has its historical values counted at their time, and a bad quality as unknown', () => {
    const node = born();
    const past = (seconds, rpm) =>
      node.speed(rpm, { isHistorical: true, timestamp: T + 1000 * seconds });
    node.send('DDATA', 900, [
      ...past(100, 0),
      ...past(300, 6),
      ...node.speed(60, { properties: { Quality: { type: 'Int32', value: 0 } } }),
    ]);
    node.send('DDEATH', 950);
    expect(node.duty().revolutions).toBeCloseTo(100 + 60);
  });
});

describe('any decoder, given anything', () => {
  const own = {
    title: 'Own records',
    fleet: MILL,
    topic: 'screwlife/mill1-x/telemetry',
    payload: Buffer.from(
      JSON.stringify(
        [0, 1, 2].map((n) => ({
          ts: T + 1000 * n,
          rpm: 10,
          position_mm: n,
          load_n: 5,
          revolutions_total: n,
        })),
      ),
    ),
  };
  const nasty = fc.constantFrom(
    '1e308',
    '-1e999',
    '0',
    '1e-320',
    'null',
    '[]',
    '{}',
    '"__proto__"',
    '"',
    '\\',
    '9'.repeat(30),
    '\n',
  );
  const mutated = (payload: Buffer) =>
    fc
      .array(
        fc.tuple(
          fc.nat(payload.length),
          fc.nat(6),
          fc.oneof(fc.uint8Array({ maxLength: 3 }), nasty),
        ),
        { maxLength: 4 },
      )
      .map((edits) =>
        edits.reduce(
          (bytes, [at, cut, put]) =>
            Buffer.concat([bytes.subarray(0, at), Buffer.from(put), bytes.subarray(at + cut)]),
          payload,
        ),
      );
  const renumbered = (payload: Buffer) =>
    fc.tuple(fc.nat(12), fc.oneof(nasty, fc.double().map(String))).map(([which, put]) => {
      let seen = 0;
      return Buffer.from(
        payload
          .toString('latin1')
          .replace(/(?<=[:=] ?)-?[\d.]+/g, (old) => (seen++ === which ? put : old)),
        'latin1',
      );
    });

  it.for([own, ...RECIPES])(
    '$title neither throws nor spoils a total',
    ({ fleet, topic, payload }) => {
      const rig = decoderFor(fleet);
      const anything = fc.oneof(
        fc.uint8Array().map((b) => Buffer.from(b)),
        fc.json(),
        mutated(payload),
        renumbered(payload),
      );
      let [now, accepted] = [T, 0];
      fc.assert(
        fc.property(
          anything,
          (bytes) => void (accepted += rig.decode(topic, bytes, (now += 10)).records?.length ?? 0),
        ),
        { seed: 6, numRuns: 3000 },
      );
      expect(accepted).toBeGreaterThan(10);
      for (const duty of [rig.duty('mill1-x'), rig.duty('mill1-z')]) {
        expect(Object.values(duty).filter((value) => !Number.isFinite(value ?? 0))).toEqual([]);
      }
    },
  );
});

describe('a source in the fleet file', () => {
  it.for([
    ['{ format: json, axes: { mill1-x: { rpm: a } } }', 'topic: is missing'],
    ['{ format: json, topic: a/#/b, axes: {} }', 'is not a topic filter'],
    ['{ format: json, topic: $share/g, axes: {} }', 'Write $share/<group>/<filter>'],
    ['{ format: table, signal: tag, axes: {} }', 'value: is missing'],
    ['{ format: table, time_unit: mm, axes: {} }', 'not a unit of time'],
    [
      '{ format: table, axes: { mill1-x: { rpm: { from: a, register: int61 } } } }',
      'Did you mean "int16"',
    ],
    ['{ format: linuxcnc, axes: { mill-x: { rpm: a } } }', 'mill-x: is not an axis. Did you mean'],
    ['{ format: linuxcnc, axes: { mill1-x: { speed: a } } }', 'speed: unknown key'],
    [
      '{ format: linuxcnc, axes: { mill1-x: { load_n: { from: a, unit: kg/s } } } }',
      'not a unit of load_n',
    ],
  ])('is refused as %s', ([source, words]) => {
    expect(() => parseFleet(`${MILL}sources: { a: ${source} }`, 'f.yaml')).toThrow(words);
  });
});

it.for([
  ['format: value, topic: "plant/{axis}/+"', 'plant/x/rpm', 'plant/x/load', 'plant/z/rpm'],
  ['format: value, topic: "plant/{signal}/{axis}"', 'plant/rpm/x', 'plant/load/x', 'plant/rpm/z'],
  ['format: json, topic: "plant/{axis}"', 'screwlife/x/telemetry', 'screwlife/x/trace', 'plant/x'],
])('keeps the topics of one sender together, with %s', ([keys, one, same, other]) => {
  const sources = `sources: { s: { ${keys}, axes: { '{axis}': { rpm: rpm } } } }`;
  const decoder = new MessageDecoder(parseFleet(FLEET + sources, 'fleet.yaml'), Infinity);
  expect(decoder.streamOf(same)).toBe(decoder.streamOf(one));
  expect(decoder.streamOf(other)).not.toBe(decoder.streamOf(one));
});
