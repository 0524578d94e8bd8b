export type { KafkaSettings } from './kafka/settings.js';
export * from './log.js';
export * from './sqlite-log.js';
export * from './wakeup.js';

/** Loaded on use, so that the embedded service does not carry the Kafka client. */
export const loadKafkaLog = async () => (await import('./kafka/kafka-log.js')).KafkaLog;
