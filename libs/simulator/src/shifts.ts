import { DAY_MS, HOUR_MS, WEEK_MS } from '#libs/duty';

const A_MONDAY = Date.UTC(1970, 0, 5);

/** The same UTC hours on each of the first `days` days of the week. */
export interface Shifts {
  days: number;
  fromHour: number;
  hours: number;
}

export const DAY_SHIFT: Shifts = { days: 5, fromHour: 7, hours: 9 };
export const TWO_SHIFTS: Shifts = { days: 5, fromHour: 6, hours: 16 };
export const ROUND_THE_CLOCK: Shifts = { days: 6, fromHour: 0, hours: 24 };

export const shiftHoursPerDay = ({ days, hours }: Shifts): number => (days * hours) / 7;

/** A clock that runs only during shifts. Only its differences mean anything. */
export function shiftClockHours({ days, fromHour, hours }: Shifts, ts: number): number {
  const weeks = Math.floor((ts - A_MONDAY) / WEEK_MS);
  const intoWeekMs = ts - A_MONDAY - weeks * WEEK_MS;
  const day = Math.floor(intoWeekMs / DAY_MS);
  const intoShiftHours = (intoWeekMs - day * DAY_MS) / HOUR_MS - fromHour;
  const today = day < days ? Math.min(hours, Math.max(0, intoShiftHours)) : 0;
  return (weeks * days + Math.min(day, days)) * hours + today;
}

export function inShift({ days, fromHour, hours }: Shifts, ts: number): boolean {
  const date = new Date(ts);
  const intoShiftHours = date.getUTCHours() - fromHour;
  return (date.getUTCDay() + 6) % 7 < days && intoShiftHours >= 0 && intoShiftHours < hours;
}
