import { DUTY_FIELDS, WRAP_FIELDS, type TelemetryRecord } from '#libs/duty';
import type { AxisRecords } from '../decoded.js';

const NOTES = new Set<string>(['on_change', ...WRAP_FIELDS]);
const SIGNALS = DUTY_FIELDS.filter((field) => !NOTES.has(field));

export interface Fed {
  device: string;
  fields: Set<(typeof SIGNALS)[number]>;
  lastTs: number;
  /** When the record of `lastTs` was received. */
  heardAt: number;
}

/** The signals that a sender has given each axis, which its death makes unknown. */
export class FedAxes extends Map<string, Fed> {
  note(device: string, axis: string, records: AxisRecords['records'], now: number): void {
    const fed = this.get(axis) ?? { device, fields: new Set(), lastTs: 0, heardAt: now };
    for (const record of records) {
      for (const field of SIGNALS) if (field in record) fed.fields.add(field);
      if (record.ts > fed.lastTs) [fed.lastTs, fed.heardAt] = [record.ts, now];
    }
    if (fed.fields.size > 0) this.set(axis, fed);
  }

  /** Forgets the axes of dead devices, and gives each its last record. `held`: it ran until then. */
  end(isDead: (device: string) => boolean, timeOf: (fed: Fed) => number, held: boolean) {
    const dying = [...this].filter(([, { device }]) => isDead(device));
    return dying.map(([axis, fed]): [string, TelemetryRecord] => {
      this.delete(axis);
      const unknown = Object.fromEntries([...fed.fields].map((field) => [field, null]));
      const ts = Math.max(fed.lastTs + 1, timeOf(fed));
      return [axis, { ts, ...unknown, ...(held && { on_change: 1 }) }];
    });
  }
}
