import type { Aedes, Client, PublishPacket } from 'aedes';
import { within } from './topic-rights.js';

const MOST_FILTERS = 16;

type Publish = (packet: PublishPacket, client?: Client, done?: (error?: Error) => void) => void;

/**
 * Most telemetry has no subscriber, and routing it to nobody is a quarter of the broker's work.
 * A filter is remembered for good, since its session may last; with many, all is routed.
 * Returns the test of whether a topic may have a subscriber.
 */
export function skipUnheardTopics(broker: Aedes): (topic: string) => boolean {
  const filters = new Set<string>();
  let mayBeHeard: (topic: string) => boolean = () => false;
  const authorize = broker.authorizeSubscribe;
  broker.authorizeSubscribe = (client, subscription, done) => {
    if (filters.size <= MOST_FILTERS) filters.add(subscription.topic);
    mayBeHeard = filters.size > MOST_FILTERS ? () => true : within([...filters]);
    authorize(client, subscription, done);
  };
  const route = broker.publish.bind(broker) as unknown as Publish;
  (broker as { publish: unknown }).publish = ((packet, client, done) => {
    if (done && client && !packet.retain && !mayBeHeard(packet.topic)) done();
    else route(packet, client, done);
  }) satisfies Publish;
  return (topic) => mayBeHeard(topic);
}
