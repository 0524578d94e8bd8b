import { readFileSync } from 'node:fs';
import { InputError, messageOf, quote } from '#libs/errors';
import type { KafkaSettings } from '#libs/log';
import type { MqttSettings } from '#libs/runtime';
import type { InfluxSettings } from '#libs/store';
import { flag, wholeNumber } from './flags.js';

export interface MqttFlags {
  mqttUrl?: string;
  mqttVersion: string;
  mqttClientId: string;
  mqttUsername?: string;
  mqttPassword?: string;
  mqttCa?: string;
  mqttCert?: string;
  mqttKey?: string;
}

export interface KafkaFlags {
  kafkaBrokers?: string;
  kafkaPrefix: string;
  kafkaPartitions: number;
  kafkaTls?: boolean;
  kafkaCa?: string;
  kafkaCert?: string;
  kafkaKey?: string;
  kafkaSasl: string;
  kafkaUsername?: string;
  kafkaPassword?: string;
}

export interface InfluxFlags {
  influxUrl?: string;
  influxDb: string;
  influxToken?: string;
  influxOrg?: string;
  influxUsername?: string;
  influxPassword?: string;
}

const accountFlags = (server: string) => [
  flag(`--${server}-username <name>`, 'the account'),
  flag(`--${server}-password <secret>`, 'its password; safer in the variable'),
];

const tlsFlags = (server: string) => [
  flag(`--${server}-ca <file>`, "the authority that signed the server's certificate (PEM)"),
  flag(`--${server}-cert <file>`, 'a client certificate (PEM)'),
  flag(`--${server}-key <file>`, 'its key (PEM)'),
];

export const mqttFlags = (purpose: string) =>
  [
    flag('--mqtt-url <url>', purpose),
    flag('--mqtt-version <version>', 'the protocol').choices(['3.1.1', '5']).default('3.1.1'),
    flag('--mqtt-client-id <id>', "the lasting session's name").default('screwlife-ingest'),
    ...accountFlags('mqtt'),
    ...tlsFlags('mqtt'),
  ].map((option) => option.helpGroup('An outside MQTT broker:'));

export const kafkaFlags = () =>
  [
    flag('--kafka-brokers <host:port,...>', 'keep the log in Kafka'),
    flag('--kafka-prefix <name>', "the start of each topic's name").default('screwlife'),
    flag('--kafka-partitions <count>', 'partitions of a new records topic')
      .argParser(wholeNumber(1, 1000))
      .default(12),
    flag('--kafka-tls', 'use TLS; any of the next three implies it'),
    ...tlsFlags('kafka'),
    flag('--kafka-sasl <mechanism>', 'how to sign in')
      .choices(['plain', 'scram-sha-256', 'scram-sha-512'])
      .default('plain'),
    ...accountFlags('kafka'),
  ].map((option) => option.helpGroup('Kafka:'));

export const influxFlags = () =>
  [
    flag('--influx-url <url>', 'keep the history in InfluxDB 1, 2 or 3'),
    flag('--influx-db <name>', 'the database or bucket').default('screwlife'),
    flag('--influx-token <secret>', 'the token, on 2 and 3; safer in the variable'),
    flag('--influx-org <name>', 'the organisation, on 2'),
    ...accountFlags('influx'),
  ].map((option) => option.helpGroup('InfluxDB:'));

export function pemFile(name: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new InputError(`${name} cannot be read: ${messageOf(error)}`);
  }
}

const tlsFiles = (server: string, ca?: string, cert?: string, key?: string) => ({
  ca: pemFile(`--${server}-ca`, ca),
  cert: pemFile(`--${server}-cert`, cert),
  key: pemFile(`--${server}-key`, key),
});

/** Takes any credentials out of a URL. A bad one is not repeated, since it may hold them. */
export function splitUrl(name: string, text: string, schemes: string[]) {
  try {
    const url = new URL(text);
    if (!url.host || !schemes.includes(url.protocol.slice(0, -1))) throw new Error();
    const username = decodeURIComponent(url.username) || undefined;
    const password = decodeURIComponent(url.password) || undefined;
    url.username = url.password = '';
    return { url: url.href, username, password };
  } catch {
    const starts = schemes.map((scheme) => `${scheme}://`).join(' or ');
    throw new InputError(`${name} must be a URL that starts with ${starts}.`);
  }
}

/** These names become parts of Kafka topic names. */
function topicSafe(name: string, value: string): string {
  if (/^[\w.-]{1,100}$/.test(value)) return value;
  throw new InputError(`${name} ${quote(value)} may hold only letters, digits, ".", "_" and "-".`);
}

export function mqttSettings(flags: MqttFlags): MqttSettings | undefined {
  if (flags.mqttUrl === undefined) return undefined;
  const inUrl = splitUrl('--mqtt-url', flags.mqttUrl, ['mqtt', 'mqtts', 'ws', 'wss']);
  return {
    url: inUrl.url,
    version: flags.mqttVersion === '5' ? 5 : 4,
    clientId: flags.mqttClientId,
    username: flags.mqttUsername ?? inUrl.username,
    password: flags.mqttPassword ?? inUrl.password,
    tls: tlsFiles('mqtt', flags.mqttCa, flags.mqttCert, flags.mqttKey),
  };
}

export function kafkaSettings(
  flags: KafkaFlags,
  store: Pick<KafkaSettings, 'storeName' | 'retentionMs'>,
): KafkaSettings | undefined {
  if (flags.kafkaBrokers === undefined) return undefined;
  const brokers = flags.kafkaBrokers.split(',').map((broker) => broker.trim());
  if (!brokers.every((broker) => /^[\w.-]+:\d{1,5}$/.test(broker))) {
    throw new InputError('--kafka-brokers must be host:port pairs, with commas between them.');
  }
  const { kafkaUsername: username, kafkaPassword: password = '' } = flags;
  const tls = tlsFiles('kafka', flags.kafkaCa, flags.kafkaCert, flags.kafkaKey);
  return {
    ...store,
    brokers,
    prefix: topicSafe('--kafka-prefix', flags.kafkaPrefix),
    partitions: flags.kafkaPartitions,
    tls: flags.kafkaTls || tls.ca || tls.cert ? tls : undefined,
    sasl: username === undefined ? undefined : { mechanism: flags.kafkaSasl, username, password },
  };
}

export function influxSettings(flags: InfluxFlags): InfluxSettings | undefined {
  const database = topicSafe('--influx-db', flags.influxDb);
  if (flags.influxUrl === undefined) return undefined;
  const inUrl = splitUrl('--influx-url', flags.influxUrl, ['http', 'https']);
  return {
    url: inUrl.url,
    database,
    token: flags.influxToken,
    org: flags.influxOrg,
    username: flags.influxUsername ?? inUrl.username,
    password: flags.influxPassword ?? inUrl.password,
  };
}
