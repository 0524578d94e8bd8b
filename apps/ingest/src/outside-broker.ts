import type { Duplex, Writable } from 'node:stream';
import type { IConnackPacket, MqttClient } from 'mqtt';
import { messageOf } from '#libs/errors';
import { mqttOptions, within, type Logger, type MqttSettings } from '#libs/runtime';
import type { MessageSource, Receiver } from './message-source.js';
import { pubacksOf, type Publish } from './publish-packet.js';
import { PublishSifter } from './publish-sifter.js';
import type { SparkplugHost, StateMessage } from './sparkplug-host.js';

const NEVER_EXPIRES = 0xffff_ffff;
const FAREWELL_MS = 2000;
/** AWS IoT takes no more in one SUBSCRIBE or UNSUBSCRIBE. */
const MOST_FILTERS_A_PACKET = 8;
const KEEP_SESSIONS =
  'Make the broker keep sessions across its restarts and for longer than any outage (EMQX: mqtt.session_expiry_interval, or use --mqtt-version 5; Mosquitto: persistence, persistent_client_expiration), and let no other client use this --mqtt-client-id.';

/** A lasting session on another broker, whose messages are acknowledged once they are in the log. */
export class OutsideBroker implements MessageSource {
  private client?: MqttClient;
  private fault: string | null = 'connecting';
  private hadSession = false;
  private readonly unsent = new Map<Writable, number[]>();

  constructor(
    private readonly settings: MqttSettings,
    private topics: readonly string[],
    private readonly logger: Logger,
    private readonly host?: SparkplugHost,
    /** A broker's rights may leave this one out, and the rest still works. */
    private readonly optionalTopic?: string,
  ) {}

  async start(receiver: Receiver): Promise<string> {
    const { connect } = await import('mqtt');
    const { url, clientId } = this.settings;
    const client = (this.client = connect(url, {
      ...mqttOptions(this.settings),
      clientId,
      will: this.host?.begin(),
      clean: false,
      manualConnect: true,
      resubscribe: false,
      subscribeBatchSize: MOST_FILTERS_A_PACKET,
      reconnectOnConnackError: true,
      properties: { sessionExpiryInterval: NEVER_EXPIRES },
    }));
    this.siftFor(client, receiver);
    // Only QoS 2 comes this way, from a subscription that another program left in the session.
    client.handleMessage = ({ topic, payload, retain }, done) =>
      receiver.take({ topic, payload: payload as Buffer, retained: retain }, done);
    client.on('reconnect', () => (client.options.will = this.host?.begin()));
    client.on('connect', (connack) => {
      this.logSession(connack);
      this.askForOptionalTopic(client);
      this.askForTopics(client);
    });
    client.on('error', (error) => this.fail(messageOf(error)));
    client.on('close', () => {
      this.fail(this.fault ?? 'the connection was closed');
      receiver.interrupted?.();
    });
    client.connect();
    return url;
  }

  /** `mqtt` pipes each new connection into its parser. That is not documented, so it is pinned. */
  private siftFor(client: MqttClient, receiver: Receiver): void {
    const inside = client as unknown as { streamBuilder(client: MqttClient): Duplex };
    const build = inside.streamBuilder.bind(inside);
    inside.streamBuilder = (owner) => {
      const stream = build(owner);
      const sifter = new PublishSifter(this.settings.version === 5, (message, next) => {
        this.take(client, stream, message, receiver);
        // Mosquitto sends more than a client allows, so the socket is left unread instead.
        receiver.whenRoom(next);
      });
      sifter.on('error', (error) => {
        this.fail(error.message);
        stream.destroy();
      });
      // The broker sends again what is left in it, and that must not be taken between the repeats.
      stream.once('close', () => sifter.destroy());
      const pipe = stream.pipe.bind(stream);
      stream.pipe = (parser) => pipe(sifter).pipe(parser);
      return stream;
    };
  }

  private logSession({ sessionPresent, properties }: IConnackPacket): void {
    const { logger } = this;
    logger.info({ session_kept: sessionPresent }, 'Connected to the MQTT broker');
    const fields = { client_id: this.settings.clientId, advice: KEEP_SESSIONS };
    if (!sessionPresent) {
      // A process that has just started cannot tell a first session from a lost one.
      const warning = this.hadSession
        ? 'The MQTT broker lost the session, so messages may have been lost'
        : 'The MQTT broker has no session for this client id. Unless this is its first use, messages may have been lost';
      logger.warn(fields, warning);
    }
    const keptS = properties?.sessionExpiryInterval ?? NEVER_EXPIRES;
    if (keptS < NEVER_EXPIRES && !this.hadSession) {
      const warning = `The MQTT broker keeps the session for only ${keptS} s, so a longer outage loses messages`;
      logger.warn(fields, warning);
    }
    this.hadSession = true;
  }

  subscribe(topics: readonly string[]): void {
    const dropped = this.topics.filter((topic) => !topics.includes(topic));
    const same = dropped.length === 0 && topics.length === this.topics.length;
    this.topics = topics;
    if (same || !this.client?.connected) return;
    while (dropped.length > 0) this.client.unsubscribe(dropped.splice(0, MOST_FILTERS_A_PACKET));
    this.askForTopics(this.client);
  }

  private askForOptionalTopic(client: MqttClient): void {
    const topic = this.optionalTopic;
    if (topic === undefined) return;
    client.subscribe(topic, { qos: 1 }, (error, granted) => {
      if (!client.connected || (!error && granted?.[0]?.qos === 1)) return;
      const warning =
        'The MQTT broker did not grant QoS 1 on this topic. Allow it, or its messages are missed';
      this.logger.warn({ topic }, warning);
    });
  }

  private askForTopics(client: MqttClient): void {
    const { host } = this;
    client.subscribe(
      [...this.topics, ...(host ? [host.topic] : [])],
      { qos: 1 },
      (error, granted = []) => {
        const weak = granted.find(({ qos }) => qos !== 1);
        if (error) this.fail(`subscribing failed: ${messageOf(error)}`);
        else if (weak) this.fail(`the broker did not grant QoS 1 on ${weak.topic}`);
        else this.fault = null;
        if (host && this.fault === null) void this.announce(client, host.birth());
      },
    );
  }

  private async announce(client: MqttClient, { topic, payload, ...options }: StateMessage) {
    try {
      await client.publishAsync(topic, payload, options);
    } catch (error) {
      this.fail(`publishing ${topic} failed: ${messageOf(error)}`);
    }
  }

  private fail(fault: string): void {
    if (fault !== this.fault && this.client) this.logger.error({ fault }, 'MQTT is not working');
    this.fault = fault;
  }

  private take(client: MqttClient, stream: Writable, message: Publish, receiver: Receiver): void {
    const { host } = this;
    if (this.client && this.fault === null && host?.isDeniedBy(message.topic, message.payload)) {
      void this.announce(client, host.birth());
    }
    const { messageId } = message;
    receiver.take(message, (error) => {
      if (error) stream.destroy();
      else if (messageId > 0) this.acknowledge(stream, messageId);
    });
  }

  /** A batch's PUBACKs go in one write, and only to the connection that the messages came on. */
  private acknowledge(stream: Writable, messageId: number): void {
    const ids = this.unsent.get(stream) ?? [];
    if (ids.push(messageId) > 1) return;
    this.unsent.set(stream, ids);
    queueMicrotask(() => {
      this.unsent.delete(stream);
      if (stream.writable) stream.write(pubacksOf(ids));
    });
  }

  check(): void {
    if (this.fault !== null) throw new Error(this.fault);
  }

  async stop(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    if (this.host && client?.connected) {
      // If it does not get through, the will says the same.
      await within(FAREWELL_MS, this.announce(client, this.host.death())).catch(() => {});
    }
    await client?.endAsync(true);
  }
}
