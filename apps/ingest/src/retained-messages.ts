import type { SparingLog } from '#libs/runtime';
import { copyOf, MIB, sizeOf, type Packet } from './held-packet.js';

const MOST_CLIENTS_BYTES = 64 * MIB;
const MOST_OWN_BYTES = 128 * MIB;

export interface Retention {
  storeRetained(packet: Packet): Promise<void>;
}

/** Aedes has no bound of its own. The service's messages have room that no client can take. */
export function boundRetention(
  retention: Retention,
  isOwn: (packet: Packet) => boolean,
  log: SparingLog,
): void {
  const store = retention.storeRetained.bind(retention);
  const [own, clients] = [{ left: MOST_OWN_BYTES }, { left: MOST_CLIENTS_BYTES }];
  const charges = new Map<string, { room: { left: number }; bytes: number }>();
  retention.storeRetained = (packet) => {
    const { topic, payload } = packet;
    const before = charges.get(topic);
    if (before) before.room.left += before.bytes;
    charges.delete(topic);
    if (payload.length === 0) return store(packet);
    const [room, bytes] = [isOwn(packet) ? own : clients, sizeOf(packet)];
    if (bytes > room.left) {
      log.warn({ topic: topic.slice(0, 200) }, 'There is no room to retain an MQTT message');
      // The one before it is out of date, so it goes too.
      return store({ ...packet, payload: '' });
    }
    charges.set(topic, { room, bytes });
    room.left -= bytes;
    return store(copyOf(packet));
  };
}
