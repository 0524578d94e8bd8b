import type { ConnectionOptions } from 'node:tls';

export interface KafkaSettings {
  brokers: string[];
  tls?: ConnectionOptions;
  sasl?: { mechanism: string; username: string; password: string };
  /** Starts every topic's and group's name. */
  prefix: string;
  /** Offsets and checkpoints belong to one store. Under a new name the log is read anew. */
  storeName: string;
  /** These two apply when a topic is created. */
  partitions: number;
  retentionMs: number;
  /** A missing topic is then refused, not created. */
  readOnly?: boolean;
  /** Told, once each, of what an operator should know or change. */
  warn?: (message: string) => void;
}
