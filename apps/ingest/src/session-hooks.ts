import { Readable } from 'node:stream';
import type { Aedes, Client } from 'aedes';
import type { SparingLog } from '#libs/runtime';
import type { Packet } from './held-packet.js';
import { Sessions, type Router, type Session } from './sessions.js';

const SWEEP_MS = 60_000;

type Listener = (packet: Packet, done: () => void) => void;

/** What Aedes has but does not declare. */
interface Internals {
  counter: number;
  persistence: object;
  mq: {
    emit(packet: Packet, done: () => void): void;
    on(filter: string, listener: Listener): void;
    removeListener(filter: string, listener: Listener): void;
  };
}

interface Sent {
  cmd: string;
  messageId: number;
  brokerCounter?: number;
}

/**
 * Aedes takes a message with a lower number than the last for a repeat, and drops it. But it numbers
 * them before steps whose length depends on QoS and retention, so one can overtake another.
 */
function numberAsRouted(broker: Internals): void {
  const emit = broker.mq.emit.bind(broker.mq);
  broker.mq.emit = (packet, done) => {
    packet.brokerCounter = ++broker.counter;
    emit(packet, done);
  };
}

const listenerOn =
  ({ mq }: Internals): Router['listen'] =>
  (filter, hear) => {
    const listener: Listener = (packet, done) => {
      const isHidden = packet.topic.startsWith('$') && !filter.startsWith('$');
      if (packet.qos > 0 && !isHidden) hear(packet);
      done();
    };
    mq.on(filter, listener);
    return () => mq.removeListener(filter, listener);
  };

function outgoing(sessions: Sessions, sessionOf: (client: Client) => Session | undefined) {
  return {
    outgoingStream(client: Client) {
      const session = sessionOf(client);
      const places = session ? sessions.waiting(session) : [];
      return Readable.from(
        places.map(({ packet, messageId, released }) =>
          released ? { cmd: 'pubrel', messageId } : { ...packet, messageId, dup: !!messageId },
        ),
      );
    },
    async outgoingUpdate(client: Client, { cmd, messageId, brokerCounter = 0 }: Sent) {
      const session = sessionOf(client);
      if (session && cmd === 'pubrel') sessions.markReleased(session, messageId);
      else if (session) sessions.markSent(session, brokerCounter, messageId);
    },
    async outgoingClearMessageId(client: Client, { messageId }: Partial<Sent>) {
      const session = sessionOf(client);
      // Without an id it means the copy for a second matching filter, which was never queued.
      if (session && messageId !== undefined) sessions.acknowledge(session, messageId);
    },
  };
}

/** To know a repeat at QoS 2 takes only its id, where Aedes would keep the whole message. */
function incoming(sessions: Sessions) {
  const ofClean = new WeakMap<Client, Set<number>>();
  const idsOf = (client: Client) =>
    client.clean ? ofClean.get(client) : sessions.get(client.id)?.unreleased;
  return {
    async incomingStorePacket(client: Client, { messageId }: Sent) {
      if (client.clean) ofClean.set(client, (idsOf(client) ?? new Set<number>()).add(messageId));
      // The client may have left while its message was being stored.
      else sessions.open(client.id).unreleased.add(messageId);
    },
    async incomingGetPacket(client: Client, packet: Sent) {
      if (!idsOf(client)?.has(packet.messageId)) throw new Error('no such packet');
      return packet;
    },
    async incomingDelPacket(client: Client, { messageId }: Sent) {
      idsOf(client)?.delete(messageId);
    },
  };
}

/** Puts `Sessions` in the place of Aedes's own, which have no end and no bound. */
export function keepSessions(broker: Aedes, isAlert: Router['isAlert'], log: SparingLog): void {
  const internals = broker as unknown as Internals;
  const sessions = new Sessions({ listen: listenerOn(internals), isAlert }, log);
  /** Nothing for a clean client, or one whose session has been ended or taken over. */
  function sessionOf(client: Client) {
    const session = sessions.get(client.id);
    return session?.connection === client ? session : undefined;
  }

  function admit(client: Client): void {
    if (client.clean) {
      const earlier = sessions.get(client.id);
      return earlier && sessions.end(earlier);
    }
    const session = sessions.arrive(client.id, client);
    client.conn.once('close', () => sessionOf(client) && sessions.leave(session));
  }

  const { authenticate, authorizeSubscribe } = broker;
  broker.authenticate = (client, name, password, done) =>
    authenticate(client, name, password, (error, admitted) => {
      if (admitted && !client.closed && !client.conn.destroyed) admit(client);
      done(error, admitted);
    });
  broker.authorizeSubscribe = (client, asked, done) =>
    authorizeSubscribe(client, asked, (error, granted) => {
      const session = granted && sessionOf(client);
      const fits = !session || sessions.subscribe(session, granted.topic, granted.qos);
      done(error, fits ? granted : null);
    });

  numberAsRouted(internals);
  Object.assign(internals.persistence, outgoing(sessions, sessionOf), incoming(sessions), {
    // Aedes passes the whole packet here for each of its filters, the refused ones included.
    async addSubscriptions() {},
    async removeSubscriptions(client: Client, filters: string[]) {
      const session = sessionOf(client);
      if (session) for (const filter of filters) sessions.unsubscribe(session, filter);
    },
    subscriptionsByClient: async ({ id }: { id: string }) =>
      [...(sessions.get(id)?.filters ?? [])].map(([topic, qos]) => ({ topic, qos })),
    // Aedes publishes the wills of brokers that the wall clock says are dead, even its own.
    streamWill: () => Readable.from([]),
  });
  const sweep = setInterval(() => sessions.expire(), SWEEP_MS);
  broker.once('closed', () => clearInterval(sweep));
}
