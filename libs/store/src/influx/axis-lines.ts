import { InputError, quote } from '#libs/errors';
import { RefusedWrite, type InfluxConnection } from './connection.js';

/** One axis's share of a write. */
export interface AxisLines {
  id: string;
  /** What is read back, and so must be stored. */
  history: string[];
  /** What only dashboards read. */
  charts: string[];
}

/** An axis whose history the server will never take. It is no outage: other axes can go on. */
export class RefusedAxis extends InputError {
  constructor(
    axis: string,
    readonly refusal: RefusedWrite,
  ) {
    const mend = refusal.beyondPolicy
      ? "Lift the retention policy's limit."
      : 'Lift that limit, or for a field of another type, restore a backup under a new --influx-db.';
    super(`InfluxDB refuses the history of axis ${quote(axis, 200)} (${refusal.reason}). ${mend}`);
  }
}

/** Resolves to the refusal, if there is one. An outage rejects. */
const offer = (influx: InfluxConnection, lines: string[], policy?: string) =>
  influx.write(lines, policy).then(
    () => undefined,
    (error: unknown) => {
      if (error instanceof RefusedWrite) return error;
      throw error;
    },
  );

/** Halves a refused write until one axis is left, since the server's answer names none. */
async function writeHistory(influx: InfluxConnection, axes: readonly AxisLines[], policy?: string) {
  const lines = axes.flatMap(({ history }) => history);
  const refusal = await offer(influx, lines, policy);
  const [first, second] = axes;
  if (!refusal || !first) return;
  if (!second) throw new RefusedAxis(first.id, refusal);
  await writeHistory(influx, axes.slice(0, axes.length >> 1), policy);
  await writeHistory(influx, axes.slice(axes.length >> 1), policy);
}

/** Writes figures for dashboards. Nothing depends on them, so a refusal is only warned of. */
export async function writeCharts(influx: InfluxConnection, lines: string[], policy?: string) {
  const refusal = await offer(influx, lines, policy);
  if (!refusal) return;
  influx.warn(
    `charts ${policy}`,
    `InfluxDB refuses some figures for the dashboards, which will lack them (${refusal.reason}). ${refusal.beyondPolicy ? 'Lengthen the retention policy.' : 'Drop the measurement that it names.'}`,
  );
}

/** Resolves only if all history is stored. */
export async function writeAxes(
  influx: InfluxConnection,
  axes: readonly AxisLines[],
  policy?: string,
): Promise<void> {
  const lines = axes.flatMap(({ history, charts }) => history.concat(charts));
  if (!(await offer(influx, lines, policy))) return;
  // Some versions keep the rest of a refused request and some keep nothing, so all goes again.
  await writeHistory(influx, axes, policy);
  await writeCharts(
    influx,
    axes.flatMap(({ charts }) => charts),
    policy,
  );
}
