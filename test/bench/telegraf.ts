import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { metered } from './measure.js';

/** Nothing unless a `telegraf` is on the PATH. */
export const telegrafVersion = () =>
  spawnSync('telegraf', ['--version'], { encoding: 'utf8' }).stdout?.trim();

/** A lasting session at QoS 1, which Telegraf acknowledges once InfluxDB has the batch. */
const config = (mqttUrl: string, influxUrl: string, database: string) => `
[agent]
  omit_hostname = true
  metric_batch_size = 1000
  metric_buffer_limit = 100000
  flush_interval = "100ms"
[[inputs.mqtt_consumer]]
  servers = ["${mqttUrl.replace('mqtt:', 'tcp:')}"]
  topics = ["screwlife/+/telemetry"]
  qos = 1
  persistent_session = true
  client_id = "${database}"
  max_undelivered_messages = 10000
  name_override = "sample"
  data_format = "json"
  json_time_key = "ts"
  json_time_format = "unix_ms"
[[outputs.influxdb]]
  urls = ["${influxUrl}"]
  database = "${database}"
  skip_database_creation = true
`;

export async function startTelegraf(
  folder: string,
  mqttUrl: string,
  influxUrl: string,
  database: string,
) {
  const file = join(folder, 'telegraf.conf');
  writeFileSync(file, config(mqttUrl, influxUrl, database));
  const process = metered(['--config', file], { command: 'telegraf' });
  await process.printed(/Connected/);
  return process;
}
