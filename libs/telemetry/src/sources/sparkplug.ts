import type { Decoded } from '../decoded.js';
import { checkBatch } from '../limits.js';
import type { RecordContext } from '../record-reader.js';
import type { SourceMapper } from './source-mapper.js';
import { bdSeqOf, SparkplugNode } from './sparkplug-node.js';
import { decodePayload, rebirthRequest } from './sparkplug-payload.js';

const REBIRTH_PERIOD_MS = 30_000;
const MOST_NODES = 100_000;

/** The Sparkplug B nodes that have been born in this process's hearing. */
export class Sparkplug {
  private readonly nodes = new Map<string, { node: SparkplugNode; onChange: boolean }>();
  private readonly askedAt = new Map<string, number>();

  decode(
    levels: readonly string[],
    bytes: Uint8Array,
    mappers: ReadonlyArray<{ mapper: SourceMapper; labels: Record<string, string> }>,
    decoded: Decoded,
    context: RecordContext,
  ): void {
    const [namespace, group = '', type = '', nodeId = '', device = ''] = levels;
    if (!/^[ND](BIRTH|DATA|DEATH)$/.test(type)) return;
    const { now } = context;
    const topic = levels.join('/');
    const command = `${namespace}/${group}/NCMD/${nodeId}`;
    const payload = decodePayload(bytes);
    checkBatch(payload.metrics);
    const onChange = mappers.some(({ mapper }) => mapper.source.onChange);
    if (this.nodes.size + this.askedAt.size > MOST_NODES) this.forget();
    if (type === 'NBIRTH') this.nodes.set(command, { node: new SparkplugNode(payload), onChange });
    const known = this.nodes.get(command)?.node;

    if (type.endsWith('DEATH')) {
      // The will of an earlier connection may arrive after the next birth.
      const outdated = type === 'NDEATH' && (bdSeqOf(payload) ?? known?.bdSeq) !== known?.bdSeq;
      if (!known || outdated) return;
      if (type === 'NDEATH') this.nodes.delete(command);
      else known.hear(payload, now);
      const deaths = known.die(type === 'NDEATH' ? null : device, payload, now, onChange);
      for (const [axis, record] of deaths) decoded.accept(axis, record);
      return;
    }

    // Without a birth, metrics that carry their own names can still be used.
    const node = known ?? new SparkplugNode(payload);
    node.hear(payload, now);
    const isBirth = type.endsWith('BIRTH');
    const { frames, unnamed } = node.read(payload, { group, node: nodeId, device }, isBirth, now);
    if (unnamed > 0) {
      node.unbroken = false;
      const reason = `${unnamed} metrics have an alias that no birth has named. A rebirth is asked for.`;
      decoded.reject(topic, null, reason, Buffer.from(bytes.subarray(0, 250)).toString('hex'));
    }
    if (!known || !node.unbroken) this.askForRebirth(command, decoded, now);

    const unbroken = (axis: string) => node.unbroken && !isBirth && node.feeds(axis);
    for (const { mapper, labels } of mappers) {
      for (const frame of frames) {
        const labelled = { ...frame, labels: { ...labels, ...frame.labels } };
        mapper.apply(labelled, decoded, topic, context, unbroken);
      }
    }
    node.noteFed(device, decoded.accepted, now);
  }

  private askForRebirth(topic: string, decoded: Decoded, now: number): void {
    if (now - (this.askedAt.get(topic) ?? -Infinity) < REBIRTH_PERIOD_MS) return;
    this.askedAt.set(topic, now);
    decoded.reply = { topic, payload: rebirthRequest(now) };
  }

  /** Adds a record for each axis of a live node, so that steady running counts as it goes. */
  stillAlive(decoded: Decoded): void {
    for (const { node, onChange } of this.nodes.values()) {
      for (const [axis, record] of onChange ? node.stillAlive(decoded.receivedAt) : []) {
        decoded.accept(axis, record);
      }
    }
  }

  /** Messages may have been missed, a death among them. */
  forget(): void {
    this.nodes.clear();
    this.askedAt.clear();
  }
}
