import type { Decoded } from '../decoded.js';
import { checkBatch, parseJson } from '../limits.js';
import type { RecordContext } from '../record-reader.js';
import { FedAxes, type Fed } from './fed-axes.js';
import { isObject, textOf, type Frame } from './frame.js';
import type { TextMessage } from './json-formats.js';
import type { SourceMapper } from './source-mapper.js';

const MOST_REMEMBERED = 200_000;
const DEVICE_TOPIC = /(?:^|\/)(?:Devices|Observation|Probe|Sample|Current)\/([^/]+)/;
const AVAILABILITY = /^\s*(UN)?AVAILABLE\s*$/i;

/** Where an agent leaves its will, below the first level of its topics. */
export const agentWillTopic = (root: string): string => `${root}/Probe/+/Availability`;

/** What a document says besides its observations. */
interface Contents {
  frames: Frame[];
  names: Map<string, string>;
  /** Tells one run of one agent from any other. */
  instance?: string;
}

/** Observations are found by their keys, since each version and agent nests them differently. */
function collect(node: unknown, labels: Frame['labels'], found: Contents): Contents {
  if (typeof node !== 'object' || node === null) return found;
  if (isObject(node)) {
    const value = node.value ?? node.result ?? node.Value ?? node.Result;
    if (node.timestamp !== undefined && value !== undefined) {
      const names = [
        textOf(node.dataItemId) ?? labels.signal ?? '',
        textOf(node.name) ?? [],
      ].flat();
      const values = new Map(names.map((name) => [name, value]));
      found.frames.push({ ts: node.timestamp, timezone: 'UTC', labels, values });
      return found;
    }
    found.instance ??= textOf(node.instanceId);
    const uuid = textOf(node.uuid);
    if (uuid !== undefined && node.componentId === undefined) {
      const device = textOf(node.name) ?? uuid;
      labels = { ...labels, uuid, device };
      found.names.set(uuid.slice(0, 200), device.slice(0, 200));
    }
  }
  for (const inner of Object.values(node)) collect(inner, labels, found);
  return found;
}

/** The agents behind one source: their JSON in version 1 or 2, or one observation a topic. */
export class MtconnectAgents {
  private readonly newest = new Map<string, unknown>();
  /** By uuid. An agent is a device too. */
  private readonly devices = new Map<string, { name: string; instance?: string }>();
  private readonly fed = new FedAxes();
  private oneHasDied = false;

  decode(
    message: TextMessage,
    topic: string,
    mapper: SourceMapper,
    decoded: Decoded,
    context: RecordContext,
  ): void {
    const uuid = message.labels.uuid ?? DEVICE_TOPIC.exec(topic)?.[1];
    const availability = AVAILABILITY.exec(message.text);
    if (availability) {
      if (availability[1]) this.die(uuid ?? '', mapper.source.onChange, decoded, context);
      return;
    }
    // An axis that was not known here at a death cannot be told that it had one.
    const unbroken = (axis: string) => !this.oneHasDied || this.fed.has(axis);
    for (const frame of this.frames(message, uuid)) {
      const first = Math.max(0, decoded.accepted.length - 1);
      const before = decoded.accepted[first]?.records.length ?? 0;
      mapper.apply(frame, decoded, topic, context, unbroken);
      for (const [index, { axis, records }] of decoded.accepted.slice(first).entries()) {
        const added = index === 0 ? records.slice(before) : records;
        this.fed.note(frame.labels.uuid ?? '', axis, added, context.now);
      }
    }
  }

  /** Each Current document repeats every item, however old. Those already passed on are dropped. */
  private frames({ text, labels }: TextMessage, uuid: string | undefined): Frame[] {
    for (const memory of [this.newest, this.devices]) {
      if (memory.size > MOST_REMEMBERED) memory.clear();
    }
    const ofTopic =
      uuid === undefined ? undefined : { uuid, device: this.devices.get(uuid)?.name ?? uuid };
    const empty = { frames: [], names: new Map<string, string>() };
    const { frames, names, instance } = collect(parseJson(text), { ...ofTopic, ...labels }, empty);
    for (const [id, name] of names) {
      this.devices.set(id, {
        name,
        instance: instance?.slice(0, 40) ?? this.devices.get(id)?.instance,
      });
    }
    return checkBatch(frames).filter(({ ts, labels, values }) => {
      const [[item, value] = []] = values;
      const sender = names.size > 0 ? labels.uuid : Object.values(labels).join();
      const key = `${sender} ${item}`.slice(0, 400);
      const said = `${textOf(ts)} ${textOf(value)}`.slice(0, 100);
      const repeated = this.newest.get(key) === said;
      this.newest.set(key, said);
      return !repeated;
    });
  }

  /** A will names only the agent. Unless its documents have shown its devices, all are taken. */
  private die(
    agent: string,
    onChange: boolean,
    decoded: Decoded,
    { live, now }: RecordContext,
  ): void {
    this.oneHasDied = true;
    // A retained will may be of any age, so it only keeps the present silence from counting.
    if (!live) return this.fed.clear();
    const instance = this.devices.get(agent)?.instance;
    const isDead = (uuid: string) =>
      instance === undefined || (this.devices.get(uuid)?.instance ?? instance) === instance;
    // It has no time, so the agent's clock is run on from its last observation.
    const timeOf = ({ lastTs, heardAt }: Fed) => lastTs + now - heardAt;
    for (const [axis, record] of this.fed.end(isDead, timeOf, onChange))
      decoded.accept(axis, record);
  }

  /** What was passed on may not have been stored. Whom a death would silence is still known. */
  forget(): void {
    this.newest.clear();
  }
}
