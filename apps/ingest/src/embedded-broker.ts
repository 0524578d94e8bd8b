import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Aedes, type PublishPacket } from 'aedes';
import { codeOf } from '#libs/errors';
import {
  ArrivingTraces,
  hostClock,
  listenError,
  SparingLog,
  type Logger,
  type Settings,
} from '#libs/runtime';
import { Decoded, MOST_PAYLOAD_BYTES, MOST_TRACE_BYTES, tracedAxis } from '#libs/telemetry';
import { BrokerAccess } from './broker-access.js';
import { BrokerUsers } from './broker-users.js';
import type { Packet } from './held-packet.js';
import type { MessageSource, Receiver } from './message-source.js';
import { PacketSizes } from './packet-sizes.js';
import { cutShort } from './publish-shortcut.js';
import { boundRetention, type Retention } from './retained-messages.js';
import { keepSessions } from './session-hooks.js';
import type { SparkplugHost, StateMessage } from './sparkplug-host.js';
import { skipUnheardTopics } from './unheard-topics.js';

const CONNECT_TIMEOUT_MS = 10_000;
const PLAIN_TOPIC = /^[^#+/]+(?:\/[^#+/]*){0,20}$/;

/** An MQTT broker in this process that acknowledges a message only once it is in the log. */
export class EmbeddedBroker implements MessageSource {
  private broker?: Aedes;
  private server?: Server;
  private readonly sockets = new Set<Socket>();
  /** Aedes copies packets but not payloads, so these mark the service's own messages. */
  private readonly own = new WeakSet<Buffer>();
  private readonly arriving = new ArrivingTraces();
  private readonly log: SparingLog;
  private readonly access: BrokerAccess;

  constructor(
    private readonly settings: Pick<Settings, 'host' | 'mqttPort' | 'access'>,
    private readonly logger: Logger,
    private readonly recordReject: (decoded: Decoded) => void,
    private readonly sparkplug?: SparkplugHost,
  ) {
    this.log = new SparingLog(logger);
    this.access = new BrokerAccess(new BrokerUsers(settings.access), this.log);
  }

  async start(receiver: Receiver): Promise<string> {
    const broker = await Aedes.createBroker({
      ...this.access.hooks,
      connectTimeout: CONNECT_TIMEOUT_MS,
      // Aedes acknowledges before it routes, so this is the one hook that can hold the PUBACK.
      authorizePublish: (client, { topic, payload }, done) => {
        if (!this.access.allowsPublish(client, topic)) return done(new Error('not authorized'));
        const bytes = typeof payload === 'string' ? Buffer.from(payload) : payload;
        receiver.take({ topic, payload: bytes, retained: false }, done);
      },
    });
    this.broker = broker;
    const isOwn = ({ payload }: Packet) => this.own.has(payload as Buffer);
    boundRetention((broker as Aedes & { persistence: Retention }).persistence, isOwn, this.log);
    keepSessions(broker, (packet) => isOwn(packet) && !packet.retain, this.log);
    const mayBeHeard = skipUnheardTopics(broker);
    const accept = (socket: Socket) => this.accept(broker, socket, receiver, mayBeHeard);
    broker.on('clientError', (client, error) => {
      this.logger.debug({ client: client.id, fault: error.message }, 'An MQTT client was dropped');
    });
    broker.on('connectionError', (_client, error) => {
      this.log.warn({ fault: error.message }, 'An MQTT 3.1.1 connection could not be made');
    });
    await this.announceHost(broker);
    const server = this.serverFor(accept).on('connection', (socket: Socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    });
    const { host, mqttPort: port, access } = this.settings;
    await once(server.listen(port, host), 'listening').catch((error: unknown) => {
      throw listenError(error, host, port, '--mqtt-port');
    });
    this.server = server;
    const shownHost = host.includes(':') ? `[${host}]` : host;
    return `${access.tls ? 'mqtts' : 'mqtt'}://${shownHost}:${(server.address() as AddressInfo).port}`;
  }

  /** It needs no will: if this process dies, the nodes lose their broker too. */
  private async announceHost(broker: Aedes): Promise<void> {
    const { sparkplug } = this;
    if (!sparkplug) return;
    sparkplug.begin();
    await this.route(sparkplug.birth());
    broker.on('publish', ({ topic, payload }, client) => {
      if (!client || !sparkplug.isDeniedBy(topic, payload as Buffer)) return;
      // After the denial has been routed, so that the birth is the last word.
      setImmediate(() => void this.route(sparkplug.birth()).catch(() => {}));
    });
  }

  private serverFor(accept: (socket: Socket) => void): Server {
    const { tls } = this.settings.access;
    if (!tls) return createServer({ noDelay: true }, accept);
    const options = { ...tls, noDelay: true, handshakeTimeout: CONNECT_TIMEOUT_MS };
    return createTlsServer(options, accept).on('tlsClientError', (error, socket) => {
      this.log.warn({ fault: codeOf(error) }, 'An MQTT client did not complete TLS');
      socket.destroy();
    });
  }

  private accept(
    broker: Aedes,
    socket: Socket,
    receiver: Receiver,
    mayBeHeard: (topic: string) => boolean,
  ): void {
    const client = broker.handle(socket);
    const mayPublish = (topic: string) => this.access.userOf(client)?.mayPublish(topic) ?? false;
    const sizes = new PacketSizes(mayPublish);
    cutShort(client, {
      firstPacketAt: () => sizes.firstPacketAt,
      // Aedes refuses a topic that is not plain, and a trace is acknowledged out of turn.
      suits: (topic) =>
        PLAIN_TOPIC.test(topic) && !tracedAxis(topic) && mayPublish(topic) && !mayBeHeard(topic),
      take: (message, done) => receiver.take(message, done),
    });
    const arrival = this.arriving.open();
    socket.once('close', () => arrival.hold(0));
    // Aedes pulls from the socket, so this sees each chunk just before its parser does.
    socket.on('data', (chunk: Buffer) => {
      if (socket.destroyed) return;
      const { remoteAddress: address } = socket;
      if (sizes.admits(chunk)) {
        if (arrival.hold(sizes.traceBytes)) return;
        this.log.warn({ address }, 'Too many long traces are arriving, so one must be sent again');
        return void socket.destroy();
      }
      this.log.warn({ address, limit: sizes.limit }, 'An MQTT packet was too large');
      socket.destroy();
      // A stranger must not be able to push real rejects out.
      if (!this.access.userOf(client)) return;
      const reason = `The packet is over the limit of ${MOST_PAYLOAD_BYTES} bytes. Send it in parts. A trace may have ${MOST_TRACE_BYTES} bytes, and may be gzipped.`;
      this.recordReject(
        new Decoded(hostClock.now()).reject(`MQTT client ${client.id}`, null, reason, ''),
      );
    });
  }

  publish(topic: string, payload: string | Buffer, qos: 0 | 1 = 1, retain = false): Promise<void> {
    return this.route({ topic, payload, qos, retain });
  }

  private route(message: Pick<PublishPacket, keyof StateMessage>): Promise<void> {
    return new Promise((resolve, reject) => {
      if (!this.broker || this.broker.closed) return reject(new Error('the broker is not running'));
      const payload = Buffer.from(message.payload);
      this.own.add(payload);
      const packet = { cmd: 'publish', dup: false, ...message, payload } as const;
      this.broker.publish(packet, (error) => (error ? reject(error) : resolve()));
    });
  }

  /** It hears every topic. */
  subscribe(): void {}

  check(): void {
    if (!this.server?.listening) throw new Error('the broker is not listening');
  }

  async stop(): Promise<void> {
    const { broker, server } = this;
    server?.close();
    if (this.sparkplug) await this.route(this.sparkplug.death()).catch(() => {});
    if (broker) await new Promise<void>((resolve) => broker.close(resolve));
    for (const socket of this.sockets) socket.destroy();
  }
}
