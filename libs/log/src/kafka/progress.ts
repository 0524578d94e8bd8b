import type { Cluster } from './cluster.js';
import type { Topic } from './topics.js';

export interface Progress {
  end: number;
  /** How far the group has come. */
  done: number;
  /** The group's commit was meant for an earlier topic of this name, and counts for nothing. */
  isForeign: boolean;
}

const NOTE = 'topic-id:';

/** Kafka takes a commit by the topic's name, even one that was late for a deleted topic. */
export const commitNote = (topic?: Topic): string | null => (topic?.id ? NOTE + topic.id : null);

/** For each partition of the records. */
export async function fetchProgress({ group, topics }: Cluster): Promise<Map<number, Progress>> {
  const { admin, names } = topics;
  const [committed] = await admin.fetchOffsets({ groupId: group, topics: [names.records] });
  const commits = new Map(committed?.partitions.map((commit) => [commit.partition, commit]));
  const offsets = await admin.fetchTopicOffsets(names.records);
  const note = commitNote(topics.get('records'));
  return new Map(
    offsets.map(({ partition, low, high }) => {
      const { offset = 0, metadata } = commits.get(partition) ?? {};
      const isForeign = !!note && !!metadata?.startsWith(NOTE) && metadata !== note;
      const done = Math.max(Number(low), isForeign ? 0 : Number(offset));
      return [partition, { end: Number(high), done, isForeign }];
    }),
  );
}
