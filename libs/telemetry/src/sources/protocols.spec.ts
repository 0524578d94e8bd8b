import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { DAY_MS, isoTime } from '#libs/duty';
import { decoderFor, recipe, T } from '../../../../test/support/decoder.js';
import { encodeSparkplug, MILL } from '../../../../test/support/recipes.js';
import { MOST_PAYLOAD_BYTES } from '../limits.js';

const X = { axis: 'mill1-x', ts: T };

describe('OPC UA PubSub', () => {
  const [Timestamp, OLD] = [isoTime(T), isoTime(T - DAY_MS)];
  const decode = (payload) =>
    decoderFor(recipe('OPC UA').fleet.replace('{PublisherId}', 'mill1')).decode(
      'opcua/json/data/a',
      payload,
      T,
    );

  it.for([
    ['bare fields', { Speed: 3 }, 3],
    ['one data set message', { Timestamp, Payload: { Speed: '3' } }, 3],
    ['a reversible Variant', { Payload: { Speed: { Value: { Type: 11, Body: 3 } } } }, 3],
    ['a typed DataValue', [{ Messages: { Payload: { Speed: { UaType: 11, Value: 3 } } } }], 3],
    [
      'a key frame',
      {
        MessageType: 'ua-keyframe',
        Timestamp,
        Payload: { Speed: { Value: 3, SourceTimestamp: OLD } },
      },
      3,
    ],
    ['a bad field with no value', { Payload: { Speed: { Status: 0x8031_0000 } } }, null],
    [
      'a named status',
      { Payload: { Speed: { Value: 3, StatusCode: { Symbol: 'BadTimeout' } } } },
      null,
    ],
    ['a bad message', { Status: 0x8000_0000, Payload: { Speed: 3 } }, null],
  ] as const)('reads %s', ([, payload, rpm]) => {
    expect(decode(payload)).toMatchObject({ records: [{ ...X, rpm }], reasons: [] });
  });

  it('takes nothing from metadata or a keep-alive', () => {
    const payload = [
      { MessageType: 'ua-metadata', Speed: 1 },
      { Messages: [{ MessageType: 'ua-keepalive' }] },
    ];
    expect(decode(payload)).toMatchObject({ records: [], reasons: [] });
  });
});

describe('a compressed Sparkplug payload', () => {
  const { fleet, topic, payload } = recipe('Sparkplug');
  const decode = (body: Buffer, value?: string) => {
    const metrics = value ? [{ name: 'algorithm', type: 'String', value }] : [];
    return decoderFor(fleet).decode(
      topic,
      encodeSparkplug({ uuid: 'SPBV1.0_COMPRESSED', body, metrics }),
    );
  };

  it.for([
    ['GZIP', gzipSync],
    ['DEFLATE', deflateSync],
    [undefined, deflateSync],
  ] as const)('is read with the algorithm %s', ([name, pack]) => {
    expect(decode(pack(payload), name).records).toEqual([{ ...X, rpm: -300, torque_nm: 4.2 }]);
  });

  it('is rejected with its cause', () => {
    expect(decode(payload, 'LZ4').reasons[0]).toContain('compressed with "LZ4"');
    expect(decode(payload, 'GZIP').reasons[0]).toContain('cannot be unpacked');
    const tooLarge = gzipSync(Buffer.alloc(MOST_PAYLOAD_BYTES + 1));
    expect(decode(tooLarge, 'GZIP').reasons[0]).toContain('unpacks to over the limit');
  });
});

describe('an MTConnect agent', () => {
  const WILL = 'MTConnect/Probe/agent1/Availability';
  const agent = (id = '{device}', topic = 'MTConnect/#') =>
    decoderFor(
      `${MILL}sources: { a: { format: mtconnect, topic: "${topic}", on_change: true, axes: { "${id}": { rpm: n } } } }`,
    );
  const observe = (rig, ms: number, result: string) =>
    rig.decode(
      'MTConnect/Devices/mill1-x/Observations/n',
      { timestamp: isoTime(T + ms), result },
      T + ms,
    );

  it.for(['{device}', '{uuid}'])('counts up to its will and no further, as %s', (id) => {
    const rig = agent(id);
    observe(rig, 0, '60');
    expect(rig.decode(WILL, 'AVAILABLE', T + 1000)).toMatchObject({ records: [], reasons: [] });
    rig.decode(WILL, 'UNAVAILABLE', T + 600_000);
    observe(rig, 3 * DAY_MS, '0');
    expect(rig.duty().revolutions).toBeCloseTo(600);
  });

  it('is not believed across a will that came while screwlife was away', () => {
    const rig = agent();
    observe(rig, -DAY_MS, '90');
    rig.decode(WILL, 'UNAVAILABLE', T, true);
    expect(observe(rig, 0, '60').records).toEqual([{ ...X, rpm: 60 }]);
    expect(observe(rig, 9, '0').records).toMatchObject([{ on_change: 1 }]);
  });

  it("leaves another agent's devices running", () => {
    const rig = agent();
    const current = (instanceId: number, uuid: string, name: string, dataItemId: string) =>
      rig.decode(`MTConnect/Current/${uuid}`, {
        Header: { instanceId },
        DeviceStream: { uuid, name, Samples: [{ dataItemId, timestamp: isoTime(T), value: 5 }] },
      });
    current(1, 'agent1', 'Agent', 'avail');
    current(1, 'u1', 'mill1-x', 'n');
    current(2, 'u2', 'mill1-z', 'n');
    expect(rig.decode(WILL, 'UNAVAILABLE').records).toMatchObject([{ axis: 'mill1-x', rpm: null }]);
  });

  it("has its will heard, and its devices' names learnt, beside a narrow topic", () => {
    const narrow = agent('{device}', 'MTConnect/Devices/#');
    expect(narrow.decoder.subscriptions).toContain('MTConnect/Probe/+/Availability');
    observe(narrow, 0, '60');
    expect(narrow.decode(WILL, 'UNAVAILABLE').records).toMatchObject([{ rpm: null }]);
    const rig = agent();
    rig.decode('MTConnect/Probe/mill1-x', { Device: { uuid: 'mill1-x', name: 'mill1-z' } });
    expect(observe(rig, 0, '60').records).toMatchObject([{ axis: 'mill1-z' }]);
  });
});

it("counts Kepware's ten minutes without a change", () => {
  const rig = decoderFor(recipe('Kepware').fleet);
  for (const [t, v] of [
    [T, 300],
    [T + 600_000, 0],
  ]) {
    rig.decode('iotgateway', { values: [{ id: 'Line1.mill1.XSpeed', v, q: true, t }] }, t);
  }
  expect(rig.duty().revolutions).toBeCloseTo(3000);
});
