export const MIB = 1024 * 1024;
/** Charged for each message, so that tiny ones are bounded too. */
const OVERHEAD_BYTES = 256;

export interface Packet {
  topic: string;
  payload: Buffer | string;
  qos: number;
  retain: boolean;
  brokerId?: string;
  /** Rises in the order in which messages are routed. */
  brokerCounter: number;
}

export const sizeOf = ({ topic, payload }: Packet) =>
  topic.length + payload.length + OVERHEAD_BYTES;

/** A payload is a view of all that was read or pooled with it, which would stay in memory too. */
export function copyOf(packet: Packet): Packet {
  const payload = Buffer.alloc(Buffer.byteLength(packet.payload), packet.payload);
  return { ...packet, payload };
}
