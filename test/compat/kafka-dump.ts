import kafkajs from 'kafkajs';
import { until } from './build.js';

const { ConfigResourceTypes, Kafka, logLevel, Partitioners } = kafkajs;
const SET_ON_THE_TOPIC = 1;

const kafkaAt = (url: string) =>
  new Kafka({ brokers: [url], logLevel: logLevel.NOTHING, retry: { retries: 10 } });

async function connected(client, work) {
  await client.connect();
  return work(client).finally(() => client.disconnect());
}

/** The broker keeps real time, so each retention is lengthened by the age of the recording. */
const entriesOf = (config: Record<string, string>, ageMs: number) =>
  Object.entries({ 'retention.ms': String(7 * 86_400_000), ...config }).map(([name, value]) => ({
    name,
    value: name === 'retention.ms' && value !== '-1' ? String(Number(value) + ageMs) : value,
  }));

export const topicsOf = (url: string) =>
  connected(kafkaAt(url).admin(), async (admin) => {
    const names = (await admin.listTopics()).filter((name) => !name.startsWith('__')).sort();
    const topics = [];
    for (const topic of names) {
      const resources = [{ type: ConfigResourceTypes.TOPIC, name: topic }];
      const [{ configEntries }] = (await admin.describeConfigs({ resources })).resources;
      const own = configEntries.filter(({ configSource }) => configSource === SET_ON_THE_TOPIC);
      const config = Object.fromEntries(own.map((e) => [e.configName, e.configValue]));
      topics.push({ topic, partitions: (await admin.fetchTopicOffsets(topic)).length, config });
    }
    return topics;
  });

export const lengthenTopics = (url: string, topics, ageMs: number) =>
  connected(kafkaAt(url).admin(), (admin) =>
    admin.alterConfigs({
      resources: topics.map(({ topic, config }) => ({
        type: ConfigResourceTypes.TOPIC,
        name: topic,
        configEntries: entriesOf(config, ageMs),
      })),
    }),
  );

/** Every message of these topics, and where each group stands in them. */
export const dumpKafka = (url: string, topics) =>
  connected(kafkaAt(url).admin(), async (admin) => {
    const names = topics.map(({ topic }) => topic);
    const offsets = [];
    for (const { groupId } of (await admin.listGroups()).groups) {
      for (const { topic, partitions } of await admin.fetchOffsets({ groupId, topics: names })) {
        const committed = partitions.filter(({ offset }) => offset !== '-1');
        if (committed.length > 0) offsets.push({ groupId, topic, partitions: committed });
      }
    }
    let total = 0;
    for (const topic of names) {
      for (const { high } of await admin.fetchTopicOffsets(topic)) total += Number(high);
    }
    const messages = [];
    await connected(kafkaAt(url).consumer({ groupId: 'recorder' }), async (consumer) => {
      await consumer.subscribe({ topics: names, fromBeginning: true });
      await consumer.run({
        async eachMessage({ topic, partition, message: { key, value, timestamp } }) {
          const [keyText, valueText] = [key, value].map((bytes) => bytes?.toString() ?? null);
          messages.push({ topic, partition, timestamp, key: keyText, value: valueText });
        },
      });
      // With none missing, a replay gives each message the offset that it had.
      await until('every message', () => messages.length === total);
    });
    return { topics, offsets, messages };
  });

export const replayKafka = (url: string, { topics, offsets, messages }, ageMs: number) =>
  connected(kafkaAt(url).admin(), async (admin) => {
    await admin.createTopics({
      waitForLeaders: false,
      topics: topics.map(({ topic, partitions, config }) => ({
        topic,
        numPartitions: partitions,
        configEntries: entriesOf(config, ageMs),
      })),
    });
    const producer = kafkaAt(url).producer({ createPartitioner: Partitioners.DefaultPartitioner });
    await connected(producer, async () => {
      for (const { topic } of topics) {
        // A request that was repeated would shift the offsets, so wait until none need be.
        await until(topic, () => admin.fetchTopicOffsets(topic).catch(() => false));
        await producer.send({ topic, messages: messages.filter((m) => m.topic === topic) });
      }
    });
    for (const ofGroup of offsets) await admin.setOffsets(ofGroup);
  });
