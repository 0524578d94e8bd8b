import { InputError } from '#libs/errors';
import type { Fleet, Source, SourceFormat } from '#libs/fleet';
import { Decoded } from './decoded.js';
import { decodeJsonRecords } from './json-records.js';
import { MOST_PAYLOAD_BYTES } from './limits.js';
import { liveContext, type RecordContext } from './record-reader.js';
import type { Frame } from './sources/frame.js';
import * as json from './sources/json-formats.js';
import { agentWillTopic, MtconnectAgents } from './sources/mtconnect.js';
import { opcUaFrames } from './sources/opcua.js';
import { SourceMapper } from './sources/source-mapper.js';
import { Sparkplug } from './sources/sparkplug.js';
import { telegrafFrames } from './sources/telegraf.js';
import { TopicPattern } from './sources/topic-pattern.js';

export interface Message {
  topic: string;
  payload: Buffer;
  /** The broker kept it from earlier, so the time of receipt says nothing about it. */
  retained: boolean;
}

type StatelessFormat = Exclude<SourceFormat, 'sparkplug' | 'mtconnect' | 'table'>;

const FRAMES_OF: Record<StatelessFormat, (message: json.TextMessage) => Array<Frame | InputError>> =
  {
    json: json.jsonFrames,
    value: json.valueFrames,
    linuxcnc: json.jsonFrames,
    kepware: json.kepwareFrames,
    telegraf: telegrafFrames,
    opcua: opcUaFrames,
  };

/** The source's topic, and its agent's will where it relies on one that the topic leaves out. */
function patternsOf({ topic, format, onChange }: Source): TopicPattern[] {
  if (topic === undefined || format === 'table') return [];
  const own = new TopicPattern(topic);
  const will = agentWillTopic(own.root);
  const needsWill = format === 'mtconnect' && onChange && !own.match(will.split('/'));
  return needsWill ? [own, new TopicPattern(will)] : [own];
}

const TELEMETRY_TOPIC = /^screwlife\/([^/]+)\/telemetry$/;
const TRACE_TOPIC = /^screwlife\/([^/]+)\/trace$/;
const OWN_ALERTS = /^screwlife\/[^/]+\/alerts$/;
const STATE_TOPIC = /^screwlife\/[^/]+\/state$/;
const NEAR_MISS = /^\/?screwlife\//i;

export const telemetryTopic = (axis: string): string => `screwlife/${axis}/telemetry`;

export const traceTopic = (axis: string): string => `screwlife/${axis}/trace`;
/** The axis of a trace's topic. Such a message is not for the decoder. */
export const tracedAxis = (topic: string): string | undefined =>
  topic.endsWith('/trace') ? TRACE_TOPIC.exec(topic)?.[1] : undefined;

const startOf = (payload: Buffer) => payload.toString('utf8', 0, 500);

/** Turns MQTT messages into records: screwlife's own, and those of the fleet file's sources. */
export class MessageDecoder {
  private routes: Array<{ pattern: TopicPattern; mapper: SourceMapper }> = [];
  private readonly sparkplug = new Sparkplug();
  private readonly agents = new Map<string, MtconnectAgents>();

  constructor(
    private fleet: Fleet,
    private readonly rawRetentionMs: number,
  ) {
    this.use(fleet);
  }

  use(fleet: Fleet): void {
    // A node's birth has values for axes that were not mapped when it came.
    if (JSON.stringify(fleet.sources) !== JSON.stringify(this.fleet.sources)) this.forget();
    this.fleet = fleet;
    this.routes = fleet.sources.flatMap((source) => {
      const mapper = new SourceMapper(fleet, source);
      return patternsOf(source).map((pattern) => ({ pattern, mapper }));
    });
  }

  get subscriptions(): string[] {
    return [...new Set([telemetryTopic('+'), ...this.routes.map(({ pattern }) => pattern.filter)])];
  }

  /** For when messages may have been missed, or were decoded and then not stored. */
  forget(): void {
    this.sparkplug.forget();
    for (const agents of this.agents.values()) agents.forget();
  }

  /** Sentences on the mapped names that have not come, from sources that have sent something. */
  missingNames(): string[] {
    return [...new Set(this.routes.flatMap(({ mapper }) => mapper.heard.missing()))];
  }

  /** Records for the senders that are alive and have nothing new to say. */
  stillAlive(now: number): Decoded {
    const decoded = new Decoded(now);
    this.sparkplug.stillAlive(decoded);
    return decoded;
  }

  /** Names the topics that must be decoded by one process, and in their order. */
  streamOf(topic: string): string {
    const axis = TELEMETRY_TOPIC.exec(topic)?.[1] ?? tracedAxis(topic);
    if (axis !== undefined) return axis;
    const levels = topic.split('/');
    const routeOf = (format: SourceFormat) =>
      this.routes.find((one) => one.mapper.source.format === format && one.pattern.match(levels));
    // A node's birth names the aliases of its devices, and an agent's will ends all its devices.
    if (routeOf('sparkplug')) return `${levels[1]}/${levels[3]}`;
    if (routeOf('mtconnect')) return levels[0] ?? '';
    const signalAt = routeOf('value')?.pattern.levelOf('signal');
    // Where no level is so named, the signal is the last, which -1 also stands for here.
    return signalAt === undefined ? topic : levels.toSpliced(signalAt, 1).join('/');
  }

  /** Null for a message that is not meant for screwlife. */
  decode(message: Message, now: number, wallTime = now): Decoded | null {
    const { topic, payload, retained } = message;
    const { fleet } = this;
    const context = liveContext(fleet.timezone, now, wallTime, this.rawRetentionMs);
    context.live = !retained;
    const axis = TELEMETRY_TOPIC.exec(topic)?.[1];
    // An empty payload is how a retained message is removed.
    if (payload.length === 0 && axis === undefined) return null;
    if (payload.length > MOST_PAYLOAD_BYTES) {
      const reason = `The payload has ${payload.length} bytes, and the limit is ${MOST_PAYLOAD_BYTES}.`;
      return new Decoded(now).reject(topic, axis ?? null, reason, startOf(payload));
    }
    if (axis !== undefined) {
      return decodeJsonRecords(fleet, { source: topic, axis, text: payload.toString() }, context);
    }
    // A source may have this topic too, so our own states are told by their content.
    if (STATE_TOPIC.test(topic) && payload.includes('"data_gaps":')) return null;
    return OWN_ALERTS.test(topic) ? null : this.decodeMapped(message, context);
  }

  private decodeMapped({ topic, payload }: Message, context: RecordContext): Decoded | null {
    const levels = topic.split('/');
    const matches = this.routes.flatMap(({ pattern, mapper }) => {
      const labels = pattern.match(levels);
      return labels ? { mapper, labels: { signal: levels.at(-1) ?? '', ...labels } } : [];
    });
    const decoded = new Decoded(context.now);
    const reject = ({ message }: Error) => decoded.reject(topic, null, message, startOf(payload));
    if (matches.length === 0) {
      const hint = new Error(
        /\/traces?\/?$/i.test(topic)
          ? `A trace belongs on ${traceTopic('<axis id>')}.`
          : `Telemetry belongs on ${telemetryTopic('<axis id>')}.`,
      );
      return NEAR_MISS.test(topic) ? reject(hint) : null;
    }
    const guarded = (work: () => void) => {
      try {
        work();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        reject(error);
      }
    };

    const nodes = matches.filter(({ mapper }) => mapper.source.format === 'sparkplug');
    if (nodes.length > 0)
      guarded(() => this.sparkplug.decode(levels, payload, nodes, decoded, context));
    for (const { mapper, labels } of matches) {
      const { source } = mapper;
      const { format, name } = source;
      if (format === 'sparkplug' || format === 'table') continue;
      const message = {
        text: payload.toString(),
        labels,
        source,
        warn: decoded.warn.bind(decoded),
      };
      guarded(() => {
        if (format === 'mtconnect') {
          const agents = this.agents.get(name) ?? new MtconnectAgents();
          this.agents.set(name, agents);
          return agents.decode(message, topic, mapper, decoded, context);
        }
        for (const frame of FRAMES_OF[format](message)) {
          if (frame instanceof InputError) reject(frame);
          else mapper.apply(frame, decoded, topic, context);
        }
      });
    }
    return decoded;
  }
}
