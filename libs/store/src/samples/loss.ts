import { isoTime, startOfHour } from '#libs/duty';
import { quote } from '#libs/errors';
import type { Database } from '#libs/sqlite';

export function warnOfLoss(database: Database, axis: string, first: number, last: number): void {
  const [from, to] = [first, last].map((ts) => isoTime(startOfHour(ts)));
  const when = from === to ? `the hour of ${from}` : `the hours from ${from} to ${to}`;
  database.warn(
    `Some raw records of axis ${quote(axis)} in ${when} are damaged, and are taken as expired. Totals are whole.`,
  );
}
