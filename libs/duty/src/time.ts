export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
export const WEEK_MS = 7 * DAY_MS;

export const startOfHour = (ts: number): number => Math.floor(ts / HOUR_MS) * HOUR_MS;
/** Days are UTC days. */
export const startOfDay = (ts: number): number => Math.floor(ts / DAY_MS) * DAY_MS;
export const isoTime = (ts: number): string => new Date(ts).toISOString();
