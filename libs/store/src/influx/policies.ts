import { InputError, messageOf, OutageError } from '#libs/errors';
import { identifier, RAW_POLICY, type InfluxConnection } from './connection.js';

/** The database's default policy is `undefined`, as in a query or a write. */
export type Policy = typeof RAW_POLICY | undefined;

/** How one version of InfluxDB manages retention. `Infinity` hours means for good. */
export interface Policies {
  /** What it is called there, for a message. */
  name(policy: Policy): string;
  /** Undefined if it is missing. */
  hoursKept(policy: Policy): Promise<number | undefined>;
  create(policy: Policy, hours: number): Promise<unknown>;
  lengthenRaw(hours: number): Promise<unknown>;
  /** The command with which an administrator sets it. */
  command(policy: Policy, hours: number): string;
}

const UNITS_AN_HOUR: Record<string, number> = { h: 1, m: 60, s: 3600 };

/** From Go's form, "768h0m0s", in which 0 means no limit. */
function hoursIn(duration: unknown): number {
  let hours = 0;
  for (const [, count, unit = ''] of String(duration).matchAll(/([\d.]+)([hms])(?!s)/g)) {
    hours += Number(count) / (UNITS_AN_HOUR[unit] ?? 1);
  }
  return hours || Infinity;
}

const pathOf = ({ settings }: InfluxConnection, policy: Policy) =>
  policy ? `${settings.database}/${policy}` : settings.database;

function version1(influx: InfluxConnection): Policies {
  const database = identifier(influx.settings.database);
  const name = (policy: Policy) =>
    `the ${policy ? `retention policy "${policy}" of the ` : ''}database ${database}`;
  let defaultName = 'autogen';
  const statement = (policy: Policy, hours: number) =>
    `RETENTION POLICY ${identifier(policy ?? defaultName)} ON ${database} DURATION ${hours < Infinity ? `${hours}h` : 'INF'}`;

  async function describe(policy: Policy) {
    const [series] = await influx
      .query(`SHOW RETENTION POLICIES ON ${database}`)
      .catch((error: unknown) => {
        if (/not found/.test(messageOf(error))) return [];
        throw error;
      });
    // By name, since 1.12 has more columns, and not at the end.
    const rows = series?.values.map((row) =>
      Object.fromEntries(series.columns.map((column, index) => [column, row[index]])),
    );
    const found = rows?.find((row) => (policy ? row.name === policy : row.default));
    if (found || policy || !rows?.length) return found;
    throw new InputError(
      `InfluxDB has no default retention policy in ${name(policy)}. Run: CREATE ${statement(policy, Infinity)} REPLICATION 1 DEFAULT`,
    );
  }

  return {
    name,
    async hoursKept(policy) {
      const found = await describe(policy);
      if (!found) return undefined;
      if (!policy) defaultName = String(found.name);
      if (Math.min(hoursIn(found.pastWriteLimit), hoursIn(found.futureWriteLimit)) < Infinity) {
        const limited = `InfluxDB limits the times that may be written to ${name(policy)}. Lift its PAST LIMIT and FUTURE LIMIT.`;
        if (!policy && hoursIn(found.pastWriteLimit) < Infinity) throw new InputError(limited);
        influx.warn(limited, limited);
      }
      return hoursIn(found.duration);
    },
    create: (policy, hours) =>
      influx.query(
        policy
          ? `CREATE ${statement(policy, hours)} REPLICATION 1 SHARD DURATION 1d`
          : // Long shards, since a forecast reads years of a few points.
            `CREATE DATABASE ${database} WITH SHARD DURATION 13w NAME "autogen"`,
      ),
    lengthenRaw: (hours) => influx.query(`ALTER ${statement(RAW_POLICY, hours)}`),
    command: (policy, hours) => `ALTER ${statement(policy, hours)}`,
  };
}

interface Bucket {
  id: string;
  retentionRules?: Array<{ everySeconds: number }>;
}

/** From 2.4 on, a bucket named database/policy answers to that pair on the 1.x routes. */
function version2(influx: InfluxConnection): Policies {
  const { org } = influx.settings;
  const inOrg = org ? `org=${encodeURIComponent(org)}` : '';
  const ids = new Map<Policy, string>();
  const rules = (hours: number) => [
    { type: 'expire', everySeconds: hours < Infinity ? hours * 3600 : 0 },
  ];
  return {
    name: (policy) => `the bucket "${pathOf(influx, policy)}"`,
    async hoursKept(policy) {
      const path = `/api/v2/buckets?name=${encodeURIComponent(pathOf(influx, policy))}&${inOrg}`;
      const { buckets: [bucket] = [] } = await influx
        .json<{ buckets?: Bucket[] }>(path)
        .catch((error: unknown) => {
          if (/not found/.test(messageOf(error))) return { buckets: [] };
          throw error;
        });
      if (!bucket) return undefined;
      ids.set(policy, bucket.id);
      return (bucket.retentionRules?.[0]?.everySeconds ?? 0) / 3600 || Infinity;
    },
    async create(policy, hours) {
      const { orgs } = await influx.json<{ orgs: Array<{ id: string }> }>(`/api/v2/orgs?${inOrg}`);
      if (orgs.length !== 1) throw new OutageError('name the organisation with --influx-org');
      const [orgID, name] = [orgs[0]?.id, pathOf(influx, policy)];
      await influx.json('/api/v2/buckets', 'POST', { orgID, name, retentionRules: rules(hours) });
    },
    lengthenRaw: (hours) =>
      influx.json(`/api/v2/buckets/${ids.get(RAW_POLICY)}`, 'PATCH', {
        retentionRules: rules(hours),
      }),
    command: (policy, hours) =>
      `influx bucket update --id ${ids.get(policy) ?? '<its id>'} --retention ${hours < Infinity ? `${hours}h` : 0}`,
  };
}

interface DatabaseRow {
  database_name: string;
  retention_period_ns?: number | null;
}

function version3(influx: InfluxConnection): Policies {
  const configure = (method: string, policy: Policy, hours: number) =>
    influx.json('/api/v3/configure/database', method, {
      db: pathOf(influx, policy),
      retention_period: hours < Infinity ? `${hours}h` : undefined,
    });
  return {
    name: (policy) => `the database "${pathOf(influx, policy)}"`,
    async hoursKept(policy) {
      // SHOW RETENTION POLICIES gives no duration in 3.6.
      const q = 'SELECT database_name, retention_period_ns FROM system.databases WHERE NOT deleted';
      const parameters = new URLSearchParams({ db: '_internal', format: 'json', q });
      const rows = await influx.json<DatabaseRow[]>(`/api/v3/query_sql?${parameters.toString()}`);
      const row = rows.find(({ database_name }) => database_name === pathOf(influx, policy));
      return row && ((row.retention_period_ns ?? 0) / 3.6e12 || Infinity);
    },
    create: (policy, hours) => configure('POST', policy, hours),
    lengthenRaw: (hours) => configure('PUT', RAW_POLICY, hours),
    command: (policy, hours) =>
      `influxdb3 update database --database ${pathOf(influx, policy)} --retention-period ${hours < Infinity ? `${hours}h` : 'none'}`,
  };
}

export const policiesOf = (influx: InfluxConnection, major: number): Policies =>
  (major >= 3 ? version3 : major === 2 ? version2 : version1)(influx);
