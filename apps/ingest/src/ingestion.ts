import { crc32 } from 'node:zlib';
import { messageOf } from '#libs/errors';
import {
  hostClock,
  SparingLog,
  type BrokerLink,
  type CurrentFleet,
  type Intake,
  type Monitor,
  type Settings,
  type TraceIntake,
} from '#libs/runtime';
import { Decoded, MessageDecoder, tracedAxis, traceTopic, type Message } from '#libs/telemetry';
import { EmbeddedBroker } from './embedded-broker.js';
import type { MessageSource } from './message-source.js';
import { OutsideBroker } from './outside-broker.js';
import { SparkplugHost } from './sparkplug-host.js';

const STILL_ALIVE_MS = 30_000;
/** Long enough for a sender of changes to have sent each of its signals. */
const NAME_CHECK_MS = 600_000;
const MOST_TOPICS_LOGGED = 50;
const NOTHING = new Decoded(0);

/** Decodes MQTT messages into the log. */
export class Ingestion {
  private readonly source: MessageSource;
  private readonly decoder: MessageDecoder;
  private readonly strangeTopics = new Set<string>();
  private readonly log: SparingLog;
  private readonly leftToOthers;
  private timers: NodeJS.Timeout[] = [];

  constructor(
    private readonly settings: Settings,
    fleet: CurrentFleet,
    private readonly monitor: Monitor,
    private readonly link: BrokerLink,
    private readonly intake: Intake,
    private readonly traces: TraceIntake,
  ) {
    const { mqtt, storage, sparkplugHostId } = settings;
    const host = sparkplugHostId === undefined ? undefined : new SparkplugHost(sparkplugHostId);
    this.log = new SparingLog(monitor.logger);
    this.decoder = new MessageDecoder(fleet.value, storage.rawRetentionMs);
    this.source = mqtt
      ? new OutsideBroker(mqtt, this.decoder.subscriptions, monitor.logger, host, traceTopic('+'))
      : (link.embedded = new EmbeddedBroker(
          settings,
          monitor.logger,
          (reject) => this.submit(reject),
          host,
        ));
    this.leftToOthers = monitor.counter(
      'messages_of_other_shares_total',
      'Messages that were left to another ingest process.',
    );
    monitor.require('mqtt', () => this.source.check());
    fleet.onChange((changed) => {
      this.decoder.use(changed);
      this.source.subscribe(this.decoder.subscriptions);
    });
  }

  /** Resolves to the broker's address. */
  start(): Promise<string> {
    this.timers = [
      setInterval(() => this.submit(this.decoder.stillAlive(hostClock.now())), STILL_ALIVE_MS),
      setInterval(() => this.warnOfMissingNames(), NAME_CHECK_MS),
      // So that this thread believes a step of the clock when the others do.
      setInterval(hostClock.now, 250),
    ];
    return this.source.start({
      take: (message, done) => {
        // It queues like any other, because MQTT acknowledges in the order of receipt.
        if (this.isAnothers(message.topic)) return this.intake.submit(NOTHING, done);
        const axis = tracedAxis(message.topic);
        if (axis !== undefined) return this.takeTrace(axis, message, done);
        this.submit(this.decode(message), done);
      },
      whenRoom: (go) => this.traces.whenRoom(() => this.intake.whenRoom(go)),
      interrupted: () => this.decoder.forget(),
    });
  }

  /**
   * Every process hears every topic and keeps its share. A broker's shared subscription would deal
   * one sender's messages to several, and a subscription for each axis would miss the unlisted.
   */
  private isAnothers(topic: string): boolean {
    const { share } = this.settings;
    if (!share) return false;
    const place = crc32(this.decoder.streamOf(topic)) / 2 ** 32;
    if (Math.floor(place * share.of) + 1 === share.number) return false;
    this.leftToOthers.inc();
    return true;
  }

  /** Later messages overtake a trace, or a broker's window of unacknowledged ones would fill. */
  private takeTrace(axis: string, message: Message, done: (error?: Error) => void): void {
    const { topic: origin, payload: content, retained } = message;
    this.traces.measure({ axis, origin, content, retained }).then(
      ({ decoded }) => this.submit(decoded, done),
      (error: Error) => {
        this.log.warn(
          { topic: origin.slice(0, 200), fault: error.message },
          'A trace was not taken',
        );
        done(error);
      },
    );
  }

  private warnOfMissingNames(): void {
    // Another process may be hearing them.
    if (this.settings.share) return;
    const decoded = new Decoded(hostClock.now());
    for (const sentence of this.decoder.missingNames()) decoded.warn(sentence);
    this.submit(decoded);
  }

  private decode(message: Message): Decoded {
    const now = hostClock.now();
    try {
      return this.decoder.decode(message, now, hostClock.wall()) ?? this.unmatched(message, now);
    } catch (error) {
      // Left unacknowledged, a message that trips a fault of ours would come back for ever.
      this.monitor.logger.error({ err: error, topic: message.topic }, 'A decoder failed');
      const start = message.payload.toString('utf8', 0, 500);
      return new Decoded(now).reject(message.topic, null, 'screwlife failed to decode it.', start);
    }
  }

  private unmatched({ topic }: Message, now: number): Decoded {
    if (this.strangeTopics.size < MOST_TOPICS_LOGGED && !this.strangeTopics.has(topic)) {
      this.strangeTopics.add(topic);
      this.monitor.logger.info({ topic: topic.slice(0, 200) }, 'No source has this topic');
    }
    return new Decoded(now);
  }

  private submit(decoded: Decoded, done?: (error?: Error) => void): void {
    const { reply } = decoded;
    if (reply) {
      this.link.publish(reply.topic, reply.payload, 0).catch((error: unknown) => {
        this.monitor.logger.warn(
          { topic: reply.topic, fault: messageOf(error) },
          'A reply was not sent',
        );
      });
    }
    this.intake.submit(decoded, (error) => {
      if (error) this.decoder.forget();
      done?.(error);
    });
  }

  async stop(): Promise<void> {
    this.timers.forEach(clearInterval);
    await this.source.stop();
  }
}
