import { DAY_MS } from '#libs/duty';
import { InputError, quote } from '#libs/errors';
import { isLoopback, ROLES, type Role, type Settings, type StorageSettings } from '#libs/runtime';
import { accessSettings, type AccessFlags } from './access-flags.js';
import { flagQuantity } from './flag-quantity.js';
import { notifySettings, type NotifyFlags } from './notify-flags.js';
import {
  influxSettings,
  kafkaSettings,
  mqttSettings,
  type InfluxFlags,
  type KafkaFlags,
  type MqttFlags,
} from './server-flags.js';

export const DEFAULT_HTTP_PORT = 8080;
export const DEFAULT_MQTT_PORT = 1883;

export interface StorageFlags extends KafkaFlags, InfluxFlags {
  data: string;
  rawRetention: string;
}

export interface ServiceFlags extends StorageFlags, MqttFlags, NotifyFlags, AccessFlags {
  role?: string;
  host: string;
  httpPort?: number;
  mqttPort?: number;
  logLevel?: string;
  ingestShare?: string;
  sparkplugHostId?: string;
  publishState?: boolean;
}

function retentionMs(text: string): number {
  const ms = Math.round(flagQuantity('--raw-retention', text, 'duration') * 1000);
  if (ms < DAY_MS) throw new InputError('--raw-retention must be at least 1 d.');
  return ms;
}

export function storageSettings(flags: StorageFlags, usesStore = true): StorageSettings {
  const rawRetentionMs = retentionMs(flags.rawRetention);
  const influx = influxSettings(flags);
  const storeName = influx || !usesStore ? flags.influxDb : 'embedded';
  const kafka = kafkaSettings(flags, { storeName, retentionMs: rawRetentionMs });
  return { dataFolder: flags.data, rawRetentionMs, kafka, influx, usesStore };
}

function rolesOf({ role, kafkaBrokers, influxUrl }: ServiceFlags): Set<Role> {
  const names = role?.split(',').map((name) => name.trim()) ?? [...ROLES];
  const unknown = names.find((name) => !ROLES.some((known) => known === name));
  if (unknown !== undefined) {
    throw new InputError(`--role ${quote(unknown)} is not one of ${ROLES.join(', ')}.`);
  }
  const roles = new Set(names as Role[]);
  const ingestOnly = roles.size === 1 && roles.has('ingest');
  if (roles.size < ROLES.length && !(kafkaBrokers && (influxUrl || ingestOnly))) {
    throw new InputError('Roles in separate processes need --kafka-brokers and --influx-url.');
  }
  return roles;
}

function hostId(id: string | undefined): string | undefined {
  if (id === undefined || /^[^/+#\p{Cc}]+$/u.test(id)) return id;
  throw new InputError(
    `--sparkplug-host-id ${quote(id)} must be one level of a topic, without "/", "+" or "#".`,
  );
}

function shareOf(flags: ServiceFlags): Settings['share'] {
  const { ingestShare: text } = flags;
  if (text === undefined) return undefined;
  const [number = 0, of = 0] = /^(\d{1,3})\/(\d{1,3})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number < 1 || number > of) {
    throw new InputError(
      `--ingest-share ${quote(text)} must say which process of how many this is, such as 1/2 or 2/2.`,
    );
  }
  if (flags.mqttUrl === undefined || flags.kafkaBrokers === undefined) {
    throw new InputError('--ingest-share needs --mqtt-url and --kafka-brokers.');
  }
  if (flags.sparkplugHostId !== undefined) {
    throw new InputError(
      '--ingest-share cannot go with --sparkplug-host-id: a node would be told that its host is online while the process that takes its messages is down.',
    );
  }
  return { number, of };
}

function refuseOpenAccess({ host, roles, mqtt, access }: Settings): void {
  if (isLoopback(host)) return;
  const mends = [];
  if (roles.has('api') && (access.readToken ?? access.writeToken) === undefined) {
    mends.push('The API needs --write-token or --read-token.');
  }
  const hasUsers = access.mqttUsersFile !== undefined || access.mqttAccounts.length > 0;
  if (roles.has('ingest') && !mqtt && !hasUsers) {
    mends.push('The broker needs --mqtt-users, or --mqtt-username and --mqtt-password.');
  }
  if (mends.length === 0) return;
  throw new InputError(
    `--host ${quote(host)} lets other machines connect. ${mends.join(' ')} To let anyone in, add --allow-open-access.`,
  );
}

export function serviceSettings(flags: ServiceFlags): Settings {
  const roles = rolesOf(flags);
  const hasBroker = flags.mqttUrl !== undefined || roles.has('ingest');
  if (flags.publishState && roles.has('forecaster') && !hasBroker) {
    throw new InputError('--publish-state needs a broker. Give this forecaster an --mqtt-url.');
  }
  const share = roles.has('ingest') ? shareOf(flags) : undefined;
  const mqtt = mqttSettings(flags);
  // Each share needs a lasting session of its own.
  if (mqtt && share) mqtt.clientId += `-${share.number}-of-${share.of}`;
  const settings = {
    storage: storageSettings(flags, roles.has('forecaster') || roles.has('api')),
    roles,
    host: flags.host,
    httpPort: flags.httpPort ?? DEFAULT_HTTP_PORT,
    mqttPort: flags.mqttPort ?? DEFAULT_MQTT_PORT,
    mqtt,
    share,
    sparkplugHostId: hostId(flags.sparkplugHostId),
    access: accessSettings(flags),
    notify: notifySettings(flags, hasBroker),
    publishState: flags.publishState,
  };
  if (!flags.allowOpenAccess) refuseOpenAccess(settings);
  return settings;
}
