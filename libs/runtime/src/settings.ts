import { isIPv4 } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { IClientOptions } from 'mqtt';
import type { Severity } from '#libs/alerts';
import type { KafkaSettings } from '#libs/log';
import type { ChannelKind, EmailSettings, WebhookSettings, WeeklyTime } from '#libs/notify';
import type { InfluxSettings } from '#libs/store';

export const ROLES = ['ingest', 'forecaster', 'api'] as const;
export type Role = (typeof ROLES)[number];

/** A part that has no settings of its own is embedded. */
export interface StorageSettings {
  dataFolder: string;
  rawRetentionMs: number;
  kafka?: KafkaSettings;
  influx?: InfluxSettings;
  /** False for a process that only ingests. */
  usesStore: boolean;
}

export interface MqttSettings {
  /** Without credentials, so that it can be shown. */
  url: string;
  version: 4 | 5;
  clientId: string;
  username?: string;
  password?: string;
  tls: Pick<ConnectionOptions, 'ca' | 'cert' | 'key'>;
}

export function mqttOptions({ version, username, password, tls }: MqttSettings): IClientOptions {
  return { protocolVersion: version, username, password, ...(tls as IClientOptions) };
}

export interface NotifySettings {
  webhooks: WebhookSettings[];
  email?: EmailSettings;
  mqtt: boolean;
  leastSeverity: Severity;
  /** The channels that want word when an alert clears. */
  clearedTo?: ChannelKind[];
  digestAt?: WeeklyTime;
  publicUrl?: string;
}

export interface AccessSettings {
  readToken?: string;
  writeToken?: string;
  openRead: boolean;
  /** For both HTTP and the embedded broker. */
  tls?: { cert: Buffer; key: Buffer };
  /** Requests a second for each client, or 0 for any number. */
  rateLimit: number;
  mqttUsersFile?: string;
  /** Users of the embedded broker that have all rights. */
  mqttAccounts: Array<{ username: string; password: string }>;
}

/** No name is looked up, since its owner could point it anywhere. */
export function isLoopback(host: string): boolean {
  if (isIPv4(host)) return host.startsWith('127.');
  if (host.toLowerCase() === 'localhost') return true;
  return /^\[::(1|ffff:7f[\da-f]{2}:[\da-f]+)\]$/.test(URL.parse(`http://[${host}]`)?.host ?? '');
}

/** Checked once, where the flags are read. Also the token under which Nest provides them. */
export abstract class Settings {
  abstract readonly storage: StorageSettings;
  abstract readonly roles: ReadonlySet<Role>;
  abstract readonly host: string;
  abstract readonly httpPort: number;
  abstract readonly mqttPort: number;
  abstract readonly access: AccessSettings;
  abstract readonly notify: NotifySettings;
  abstract readonly mqtt?: MqttSettings;
  /** Which of several ingest processes this is, counted from 1. */
  abstract readonly share?: { number: number; of: number };
  abstract readonly sparkplugHostId?: string;
  abstract readonly publishState?: boolean;
}
