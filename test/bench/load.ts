import { once } from 'node:events';
import { connect } from 'node:net';
import { generate } from 'mqtt-packet';

const IN_FLIGHT = 1000;
const PUBACK_BYTES = 4;

export const axisId = (index: number) => `axis${index}`;

/** Half lead screws and half ball screws, of ten kinds each. */
export function fleetOf(axes: number, defaults = '') {
  const kinds = Array.from({ length: 10 }, (_, n) => [
    `  s${2 * n}: { kind: lead, designation: Tr40x7, nut_length: ${80 + n} mm, nut: { wear_coefficient: 2e-8 } }`,
    `  s${2 * n + 1}: { kind: ball, diameter: 32 mm, lead: 10 mm, dynamic_load_rating: ${40 + n} kN, rating_basis: revolutions, static_load_rating: 90 kN }`,
  ]);
  const lines = Array.from(
    { length: axes },
    (_, n) => `  - { id: ${axisId(n)}, screw: s${n % 20} }`,
  );
  return ['screws:', ...kinds.flat(), `defaults: { ${defaults} }`, 'axes:', ...lines].join('\n');
}

/** An axis's record of one second. Speeds and loads vary, as real ones do. */
export const recordAt = (start: number, axis: number, second: number) => ({
  ts: start + 1000 * second,
  rpm: 100 + ((axis + 7 * second) % 200),
  load_n: (((axis * 31 + second * 577) % 24_000) - 8000) / 10,
});

/** The revolutions of all axes, each with this many records. */
export function revolutionsOf(axes: number, records: number) {
  let total = 0;
  for (let axis = 0; axis < axes; axis++) {
    for (let second = 0; second < records - 1; second++)
      total += recordAt(0, axis, second).rpm / 60;
  }
  return total;
}

export function packetOn(topic: string, payload: string) {
  const fields = { cmd: 'publish', qos: 1, dup: false, retain: false, messageId: 1 } as const;
  const bytes = generate({ ...fields, topic, payload });
  return { bytes, idAt: bytes.indexOf(topic) + topic.length };
}

export const packetOf = (axis: number, payload: unknown) =>
  packetOn(`screwlife/${axisId(axis)}/telemetry`, JSON.stringify(payload));

/** Each axis's seconds `from` up to `to`, in time order, with `perMessage` records in a message. */
export function packetsOf(start: number, axes: number, from: number, to: number, perMessage = 1) {
  const packets = [];
  for (let second = from; second < to; second += perMessage) {
    for (let axis = 0; axis < axes; axis++) {
      const records = Array.from({ length: perMessage }, (_, n) =>
        recordAt(start, axis, second + n),
      );
      packets.push(packetOf(axis, perMessage === 1 ? records[0] : records));
    }
  }
  return packets;
}

/** A QoS 1 publisher of ready-made packets. It is light, since it shares the cores. */
export async function publisher(url: string) {
  const { hostname, port } = new URL(url);
  const socket = connect({ host: hostname, port: Number(port), noDelay: true });
  socket.write(
    generate({ cmd: 'connect', clientId: `bench${Math.random()}`, clean: true, keepalive: 0 }),
  );
  await once(socket, 'data');
  let [sent, answerBytes] = [0, 0];
  let onAnswer = () => {};
  socket.on('data', (bytes) => {
    answerBytes += bytes.length;
    onAnswer();
  });
  return {
    /** Resolves once all are acknowledged. */
    publish: (packets: ReturnType<typeof packetOf>[]) =>
      new Promise<void>((resolve, reject) => {
        const first = sent;
        socket
          .removeAllListeners('close')
          .once('close', () => reject(new Error('The broker hung up.')));
        onAnswer = () => {
          const acknowledged = Math.floor(answerBytes / PUBACK_BYTES);
          if (acknowledged === first + packets.length) return resolve();
          const next = packets.slice(sent - first, acknowledged + IN_FLIGHT - first);
          for (const { bytes, idAt } of next) bytes.writeUInt16BE((sent++ % 65_535) + 1, idAt);
          if (next.length > 0) socket.write(Buffer.concat(next.map(({ bytes }) => bytes)));
        };
        onAnswer();
      }),
    close: () => void socket.removeAllListeners('close').end(generate({ cmd: 'disconnect' })),
  };
}
