import { sizeOf, type Packet } from './held-packet.js';

/** Charged for each place in a queue. */
const PLACE_BYTES = 64;

export interface Place {
  readonly packet: Packet;
  /** The id that it was sent under. */
  messageId?: number;
  /** At QoS 2, the client has it and is owed only the PUBREL. */
  released?: boolean;
}

export interface Queue {
  bytes: number;
  /** By `brokerCounter`, oldest first. */
  readonly places: Map<number, Place>;
  readonly sent: Map<number, Place>;
}

/** Queues with one count of their memory, in which a message that is in several counts once. */
export class Queues<Owner> {
  bytes = 0;
  readonly all = new Map<Owner, Queue>();
  private readonly copies = new Map<Packet, number>();

  add(owner: Owner, packet: Packet): Queue {
    const queue: Queue = this.all.get(owner) ?? { bytes: 0, places: new Map(), sent: new Map() };
    if (queue.places.has(packet.brokerCounter)) return queue;
    this.all.set(owner, queue);
    queue.places.set(packet.brokerCounter, { packet });
    queue.bytes += sizeOf(packet);
    const copies = this.copies.get(packet) ?? 0;
    this.copies.set(packet, copies + 1);
    this.bytes += PLACE_BYTES + (copies === 0 ? sizeOf(packet) : 0);
    return queue;
  }

  placesOf(owner: Owner): Place[] {
    return [...(this.all.get(owner)?.places.values() ?? [])];
  }

  markSent(owner: Owner, brokerCounter: number, messageId: number): void {
    const queue = this.all.get(owner);
    const place = queue?.places.get(brokerCounter);
    if (!queue || !place) return;
    unlist(queue, place);
    place.messageId = messageId;
    queue.sent.set(messageId, place);
  }

  sentAs(owner: Owner, messageId: number): Place | undefined {
    return this.all.get(owner)?.sent.get(messageId);
  }

  remove(owner: Owner, place: Place): void {
    const { packet } = place;
    const queue = this.all.get(owner);
    if (!queue?.places.delete(packet.brokerCounter)) return;
    unlist(queue, place);
    queue.bytes -= sizeOf(packet);
    if (queue.places.size === 0) this.all.delete(owner);
    const copies = (this.copies.get(packet) ?? 1) - 1;
    if (copies > 0) this.copies.set(packet, copies);
    else this.copies.delete(packet);
    this.bytes -= PLACE_BYTES + (copies === 0 ? sizeOf(packet) : 0);
  }

  /** Drops the oldest for as long as `goes` says so, and returns how many went. */
  dropWhile(owner: Owner, goes: (queue: Queue, oldest: Packet) => boolean): number {
    const queue = this.all.get(owner);
    if (!queue) return 0;
    const before = queue.places.size;
    for (const place of queue.places.values()) {
      if (!goes(queue, place.packet)) break;
      this.remove(owner, place);
    }
    return before - queue.places.size;
  }

  largest(): Owner | undefined {
    let [found, most]: [Owner | undefined, number] = [undefined, 0];
    for (const [owner, { bytes }] of this.all) if (bytes > most) [found, most] = [owner, bytes];
    return found;
  }
}

function unlist({ sent }: Queue, place: Place): void {
  const { messageId = 0 } = place;
  if (sent.get(messageId) === place) sent.delete(messageId);
}
