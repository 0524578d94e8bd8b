import { randomUUID } from 'node:crypto';
import { HOUR_MS } from '#libs/duty';
import { InputError, messageOf, OutageError } from '#libs/errors';
import { RAW_POLICY, RefusedWrite, type InfluxConnection } from './connection.js';
import { policiesOf, type Policies, type Policy } from './policies.js';

const FORMAT = 1;
/** A sender's clock may be a day ahead, and the server drops whole days. */
const SPARE_HOURS = 48;

export interface RawPolicy {
  /** The age up to which a sample can be stored under its own time, and then last a while. */
  reachMs: number;
  /** What to do if the policy turns out too short. */
  readonly mend: string;
}

function adviceOn({ major, minor }: { major: number; minor: number }): string | undefined {
  if (major === 0) {
    return 'InfluxDB does not say its version, and is taken for 1. Have any proxy pass on the header X-Influxdb-Version.';
  }
  if (major === 1 && minor < 6) return `InfluxDB 1.${minor} is untried. Upgrade to 1.6 or later.`;
  if (major === 2 && minor > 0 && minor < 4) {
    return `InfluxDB 2.${minor} does not map buckets to databases. Upgrade to 2.4 or later, or map both with "influx v1 dbrp create".`;
  }
  if (major === 3) {
    return 'InfluxDB 3 Core reads 432 files a query, about three days, and forecasts read years. Start it with a higher --query-file-limit.';
  }
  return major > 3 ? `InfluxDB ${major} is untried, and is taken for 3.` : undefined;
}

/** The hours that a policy keeps, once it has been created if missing; or why that is not known. */
async function findOrCreate(policies: Policies, policy: Policy, hours: number) {
  let fault: unknown;
  const attempt = <Result>(work: Promise<Result>) =>
    work.catch((error: unknown) => {
      if (error instanceof InputError) throw error;
      fault ??= error;
      return undefined;
    });
  let kept = await attempt(policies.hoursKept(policy));
  if (kept === undefined) {
    await attempt(policies.create(policy, hours));
    // Also after a failure, since another process may have been first.
    kept = await attempt(policies.hoursKept(policy));
  }
  return { kept, fault: messageOf(fault ?? 'the account may not see it') };
}

const wouldExpire = (policies: Policies) =>
  new InputError(
    `InfluxDB expires the data in ${policies.name(undefined)}, which must be kept for good. Run: ${policies.command(undefined, Infinity)}`,
  );

/** Whether the database has a format version. Throws if that is one that we cannot read. */
async function hasFormat(influx: InfluxConnection): Promise<boolean> {
  const [series] = await influx.query('SELECT "version" FROM "format" WHERE time >= 0');
  const version = series?.values[0]?.[1];
  if (Number(version) > FORMAT) {
    throw new InputError(
      `The InfluxDB database has format version ${Number(version)}, which is newer than the ${FORMAT} this screwlife reads. Upgrade screwlife.`,
    );
  }
  return version !== undefined;
}

/** The random id that the database was given when it was first used. Older ones have none. */
export async function identityOf(influx: InfluxConnection): Promise<string> {
  const [series] = await influx.query('SELECT * FROM "format" WHERE time = 0');
  const id = series?.values[0]?.[series.columns.indexOf('id')];
  return typeof id === 'string' ? id : series ? 'none' : 'emptied';
}

/** For a reader, which takes the server as it is. */
export async function inspect(influx: InfluxConnection): Promise<RawPolicy> {
  await hasFormat(influx).catch((error: unknown) => {
    if (!/database not found/.test(messageOf(error))) throw error;
    throw new InputError(
      `There is no history in InfluxDB (${messageOf(error)}). Check --influx-db.`,
    );
  });
  return { reachMs: Infinity, mend: '' };
}

/** Checks the server, creates what it lacks where the account may, and says what else to change. */
export async function provision(
  influx: InfluxConnection,
  rawRetentionMs: number,
): Promise<RawPolicy> {
  const version = await influx.version();
  const advice = adviceOn(version);
  if (advice) influx.warn('version', advice);
  const policies = policiesOf(influx, version.major);
  const wanted = Math.ceil(rawRetentionMs / HOUR_MS) + SPARE_HOURS;

  const lasting = await findOrCreate(policies, undefined, Infinity);
  if ((lasting.kept ?? Infinity) < Infinity) throw wouldExpire(policies);
  const raw = await findOrCreate(policies, RAW_POLICY, wanted);
  const unseen = [lasting, raw].find(({ kept }) => kept === undefined);
  const needs = `${policies.name(undefined)}, kept for good, and ${policies.name(RAW_POLICY)}, kept for ${wanted} h`;
  if (unseen) {
    // An account that may not manage the server can still use what was made for it.
    await influx.write(['format probe=1'], RAW_POLICY).catch(() => {
      throw new OutageError(`${unseen.fault}. Check the credentials, or create ${needs}.`);
    });
  }
  if (!(await hasFormat(influx))) {
    const point = `format version=${FORMAT},id="${randomUUID()}" 0`;
    // Dated 1970, so it also finds out an expiry that the account may not look at.
    await influx.write([point]).catch((error: unknown) => {
      throw error instanceof RefusedWrite && error.beyondPolicy ? wouldExpire(policies) : error;
    });
  }
  if (unseen) {
    influx.warn('unseen', `Retention cannot be checked (${unseen.fault}). Make sure of ${needs}.`);
  }

  const mend = `Run "${policies.command(RAW_POLICY, wanted)}" and restart screwlife, or shorten --raw-retention.`;
  const { kept = wanted } = raw;
  // A longer one does no harm, and is never shortened: that would delete data.
  if (kept >= wanted) return { reachMs: rawRetentionMs, mend };
  try {
    await policies.lengthenRaw(wanted);
    return { reachMs: rawRetentionMs, mend };
  } catch (error) {
    influx.warn(
      'short',
      `InfluxDB keeps ${policies.name(RAW_POLICY)} for ${kept} h, --raw-retention needs ${wanted} h, and it could not be lengthened (${messageOf(error)}). ${mend}`,
    );
    const reachMs = Math.max(kept - SPARE_HOURS, kept / 2) * HOUR_MS;
    return { reachMs: Math.min(reachMs, rawRetentionMs), mend };
  }
}
