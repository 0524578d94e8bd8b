import { randomUUID } from 'node:crypto';
import type { KafkaMessage } from 'kafkajs';
import { Wakeup } from '../wakeup.js';
import { kafkaOutage, type Cluster } from './cluster.js';
import { fetchProgress } from './progress.js';

const PATIENCE_MS = 60_000;

/** The records topic from the forecasters' commit to its present end, read outside their group. */
export async function* uncommittedMessages(cluster: Cluster): AsyncGenerator<KafkaMessage[]> {
  const progress = await cluster.use(() => fetchProgress(cluster));
  const left = new Map([...progress].filter(([, { done, end }]) => done < end));
  if (left.size === 0) return;

  const topic = cluster.topics.names.records;
  const consumer = cluster.kafka.consumer({
    groupId: `${cluster.group}.reader.${randomUUID()}`,
    maxWaitTimeInMs: 100,
    allowAutoTopicCreation: false,
    retry: { retries: 3, restartOnFailure: async () => false },
  });
  const news = new Wakeup();
  // kafkajs fetches no more until a batch is released, which bounds memory.
  const waiting: Array<{ messages: KafkaMessage[]; release: () => void }> = [];
  let failure: unknown;
  consumer.on('consumer.crash', ({ payload }) => (failure = payload.error));
  consumer.on('consumer.group_join', () => {
    for (const [partition, { done, end }] of progress) {
      consumer.seek({ topic, partition, offset: String(Math.min(done, end)) });
    }
  });
  try {
    await consumer.connect();
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatch: ({ batch }) =>
        new Promise((release) => {
          const place = left.get(batch.partition);
          if (!place) return release();
          const messages = batch.messages.filter(({ offset }) => Number(offset) >= place.done);
          place.done = Math.max(place.done, Number(batch.lastOffset()) + 1);
          if (place.done >= place.end) left.delete(batch.partition);
          waiting.push({ messages, release });
          news.wake();
        }),
    });
    for (let heardAt = performance.now(); left.size + waiting.length > 0;) {
      const [batch] = waiting;
      if (batch) {
        yield batch.messages;
        waiting.shift()?.release();
        heardAt = performance.now();
      } else if (failure || performance.now() - heardAt > PATIENCE_MS) {
        throw kafkaOutage(failure ?? `the end of ${topic} did not come`);
      } else await news.wait(200);
    }
  } catch (error) {
    throw kafkaOutage(error);
  } finally {
    left.clear();
    for (const { release } of waiting) release();
    await consumer.disconnect().catch(() => {});
  }
}
