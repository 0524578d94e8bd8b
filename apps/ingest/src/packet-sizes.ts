import { MOST_PAYLOAD_BYTES, MOST_TRACE_BYTES, tracedAxis } from '#libs/telemetry';

export const MOST_CONNECT_BYTES = 64 * 1024;
/** For the longest topic and a packet id. */
const HEADER_ROOM = 65 * 1024;
export const MOST_PACKET_BYTES = MOST_PAYLOAD_BYTES + HEADER_ROOM;
const MOST_TRACE_PACKET_BYTES = MOST_TRACE_BYTES + HEADER_ROOM;
const PUBLISH = 3;

/** Follows the packet boundaries of one connection. It reads fixed headers, and a long packet's topic. */
export class PacketSizes {
  limit = MOST_CONNECT_BYTES;
  /** Where the first packet begins in the last chunk; its length if none does. */
  firstPacketAt = 0;
  /** Set while the packet under way is a trace that is longer than other packets may be. */
  private isTrace = false;
  private bodyLeft = 0;
  private headerRead = 0;
  private announced = 0;
  private type = 0;
  /** The start of a long packet's body, until its topic is whole. */
  private start?: Buffer;

  constructor(private readonly mayPublish: (topic: string) => boolean) {}

  /** How much of a long trace has come, until it is whole. */
  get traceBytes(): number {
    return this.isTrace ? this.announced - this.bodyLeft : 0;
  }

  /** Whether every header so far announces a packet within its limit. */
  admits(chunk: Buffer): boolean {
    this.firstPacketAt = chunk.length;
    for (let at = 0; at < chunk.length;) {
      if (this.bodyLeft === 0) {
        if (this.headerRead === 0 && at < this.firstPacketAt) this.firstPacketAt = at;
        if (!this.admitsHeader(chunk[at++] ?? 0)) return false;
        continue;
      }
      const end = Math.min(chunk.length, at + this.bodyLeft);
      if (this.start && !this.admitsTopic(this.start, chunk.subarray(at, end))) return false;
      this.bodyLeft -= end - at;
      at = end;
      if (this.bodyLeft > 0) continue;
      this.isTrace = false;
      this.limit = MOST_PACKET_BYTES;
    }
    return true;
  }

  private admitsHeader(byte: number): boolean {
    if (this.headerRead++ === 0) {
      this.type = byte >> 4;
      this.announced = 0;
      return true;
    }
    this.announced += (byte & 0x7f) * 128 ** (this.headerRead - 2);
    if (this.headerRead > 5 || this.announced > MOST_TRACE_PACKET_BYTES) return false;
    const isLong = this.announced > this.limit;
    if (isLong && (this.type !== PUBLISH || this.limit === MOST_CONNECT_BYTES)) return false;
    if (byte & 0x80) return true;
    if (isLong) this.start = Buffer.alloc(0);
    this.headerRead = 0;
    this.bodyLeft = this.announced;
    return true;
  }

  private admitsTopic(earlier: Buffer, more: Buffer): boolean {
    const start = (this.start = Buffer.concat([earlier, more]));
    const end = start.length < 2 ? Infinity : 2 + start.readUInt16BE();
    if (start.length < end) return true;
    this.start = undefined;
    const topic = start.toString('utf8', 2, end);
    this.isTrace = tracedAxis(topic) !== undefined && this.mayPublish(topic);
    return this.isTrace;
  }
}
