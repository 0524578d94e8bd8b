import { until } from './build.js';

/** The default name, which is also part of the names of a Kafka topic and group. */
const DATABASE = 'screwlife';

async function query(url: string, q: string) {
  const parameters = new URLSearchParams({ db: DATABASE, q, epoch: 'ms' });
  const answer = await fetch(`${url}/query?${parameters}`, { method: 'POST' });
  const { error, results } = await answer.json();
  if (error ?? results[0].error) throw new Error(`${error ?? results[0].error} in ${q}`);
  return (results[0].series ?? []).flatMap(({ name, tags = {}, columns, values = [] }) =>
    values.map((row) => ({
      measurement: name,
      tags,
      row: Object.fromEntries(columns.map((column, i) => [column, row[i]])),
    })),
  );
}

/** The server keeps real time, so each duration is lengthened by the age of the recording. */
function clauses({ name, duration, shardGroupDuration }, ageMs: number) {
  const hours = duration === '0s' ? 0 : parseInt(duration) + Math.ceil(ageMs / 3_600_000);
  const lasting = `DURATION ${hours}h REPLICATION 1 SHARD DURATION ${shardGroupDuration}`;
  return `RETENTION POLICY "${name}" ON "${DATABASE}" ${lasting}`;
}

/** Waits for a service to make its policies. Returns them as they were made. */
export async function lengthenPolicies(url: string, ageMs: number) {
  // It notes its format last.
  const noted = () => query(url, 'SELECT * FROM "format"').catch(() => []);
  await until('the database', async () => (await noted()).length > 0);
  const policies = (await query(url, 'SHOW RETENTION POLICIES')).map(({ row }) => row);
  for (const policy of policies) await query(url, `ALTER ${clauses(policy, ageMs)}`);
  return policies;
}

const escaped = (name: string) => name.replace(/[,= ]/g, '\\$&');
const LITERALS = {
  float: String,
  boolean: String,
  integer: (value) => `${value}i`,
  string: (text) => `"${text.replace(/["\\]/g, '\\$&')}"`,
};

/** Each point of a policy, with the types of its fields. */
export async function pointsOf(url: string, policy: string) {
  const keys = await query(url, `SHOW FIELD KEYS FROM "${policy}"./.*/`);
  const types = new Map(keys.map((k) => [`${k.measurement} ${k.row.fieldKey}`, k.row.fieldType]));
  const points = await query(url, `SELECT * FROM "${policy}"./.*/ GROUP BY *`);
  return points.map(({ measurement, tags, row: { time, ...fields } }) => ({
    measurement,
    time,
    tags: Object.entries(tags).filter(([, value]) => value !== ''),
    fields: Object.entries(fields)
      .filter(([, value]) => value !== null)
      .map(([name, value]) => ({ name, value, type: types.get(`${measurement} ${name}`) })),
  }));
}

function lineOf({ measurement, tags, fields, time }) {
  const series = [measurement, ...tags.map(([key, value]) => `${key}=${escaped(value)}`)];
  const values = fields.map(({ name, value, type }) => `${name}=${LITERALS[type](value)}`);
  return `${series.join()} ${values.join()} ${time}`;
}

export const dumpInflux = (url: string, policies) =>
  Promise.all(
    policies.map(async (policy) => ({
      ...policy,
      lines: (await pointsOf(url, policy.name)).map(lineOf),
    })),
  );

export async function replayInflux(url: string, policies, ageMs: number) {
  await query(url, `DROP DATABASE "${DATABASE}"`);
  await query(url, `CREATE DATABASE "${DATABASE}"`);
  await query(url, `DROP RETENTION POLICY "autogen" ON "${DATABASE}"`);
  for (const policy of policies) {
    await query(url, `CREATE ${clauses(policy, ageMs)} ${policy.default ? 'DEFAULT' : ''}`);
    const target = new URLSearchParams({ db: DATABASE, rp: policy.name, precision: 'ms' });
    const body = policy.lines.join('\n');
    const answer = await fetch(`${url}/write?${target}`, { method: 'POST', body });
    if (!answer.ok) throw new Error(`InfluxDB: ${await answer.text()}`);
  }
}

export const dropDatabase = (url: string) => query(url, `DROP DATABASE "${DATABASE}"`);
