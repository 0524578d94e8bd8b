import { readFile } from 'node:fs/promises';
import { connectAsync } from 'mqtt';
import { InputError, messageOf } from '#libs/errors';
import type { Fleet } from '#libs/fleet';
import { mqttOptions } from '#libs/runtime';
import { MessageDecoder } from '#libs/telemetry';
import { Inspection } from '../output/inspection.js';
import { tell } from '../output/print.js';
import { fleetOf, RecordFiles, type FileFlags } from '../record-files.js';
import { mqttSettings, type MqttFlags } from '../server-flags.js';
import { DEFAULT_MQTT_PORT } from '../settings.js';
import { SignalSurvey } from '../signal-survey.js';
import { stopSignal } from '../stop-signal.js';

interface InspectFlags extends FileFlags, MqttFlags {
  topic?: string;
  count?: number;
  seconds?: number;
  rebirth?: boolean;
  json?: boolean;
}

const ROWS_SHOWN = 20;

async function listen(fleet: Fleet, flags: InspectFlags, inspection: Inspection): Promise<void> {
  const {
    mqttUrl = `mqtt://127.0.0.1:${DEFAULT_MQTT_PORT}`,
    topic: filter = '#',
    count = Infinity,
  } = flags;
  const mqtt = mqttSettings({ ...flags, mqttUrl });
  if (!mqtt) return;
  // It has a session of its own, and takes nothing from the service's.
  const client = await connectAsync(mqtt.url, mqttOptions(mqtt), false).catch((error: unknown) => {
    throw new InputError(
      `${mqtt.url} cannot be used: ${messageOf(error)}. Check --mqtt-url, and --mqtt-username and --mqtt-password.`,
    );
  });
  const decoder = new MessageDecoder(fleet, Infinity);
  const enough = new Promise((resolve) => {
    if (flags.seconds) setTimeout(resolve, 1000 * flags.seconds).unref();
    client.on('error', (error) => tell(messageOf(error)));
    client.on('message', (topic, payload, { retain }) => {
      if (inspection.messages >= count) return;
      const decoded = decoder.decode({ topic, payload, retained: retain }, Date.now());
      if (flags.rebirth && decoded?.reply)
        client.publish(decoded.reply.topic, decoded.reply.payload);
      inspection.message(topic, payload, decoded);
      if (inspection.messages >= count) resolve(null);
    });
  });
  try {
    await client.subscribeAsync(filter).catch((error: unknown) => {
      throw new InputError(
        `The broker refused --topic ${filter} (${messageOf(error)}). Check this user's right to subscribe to it.`,
      );
    });
    tell(`Listening to ${filter} on ${mqtt.url}. Stop with Ctrl-C.`);
    await Promise.race([enough, stopSignal().stopped]);
  } finally {
    await client.endAsync(true);
  }
  inspection.warn(decoder.missingNames());
}

async function readPayloads(fleet: Fleet, topic: string, paths: string[], inspection: Inspection) {
  const decoder = new MessageDecoder(fleet, Infinity);
  for (const path of paths) {
    const payload = await readFile(path).catch((error: unknown) => {
      throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
    });
    inspection.message(
      topic,
      payload,
      decoder.decode({ topic, payload, retained: false }, Date.now()),
    );
  }
  inspection.warn(decoder.missingNames());
}

/** Shows what messages or rows become. It stores nothing. */
export async function inspect(flags: InspectFlags, paths: string[]): Promise<void> {
  const fleet = await fleetOf(flags);
  const inspection = new Inspection(
    flags.json ?? false,
    flags.count ?? ROWS_SHOWN,
    new SignalSurvey(fleet),
  );
  if (paths.length === 0) await listen(fleet, flags, inspection);
  else if (flags.topic) await readPayloads(fleet, flags.topic, paths, inspection);
  else {
    if (paths.some((path) => path.endsWith('.json')))
      tell('For a saved message, give its --topic.');
    const files = await RecordFiles.open(paths, fleet, flags);
    for await (const decoded of files.read(Date.now())) inspection.rows(decoded);
  }
  inspection.finish();
}
