import { DateTime, Info } from 'luxon';
import { isoTime, WEEK_MS } from '#libs/duty';

/** The time that a report looks ahead, on the fleet's calendar. Each `end` is exclusive. */
export interface Period {
  now: number;
  end: number;
  /** Such as 2026-03. */
  months: string[];
  quarters: Array<{ name: string; start: number; end: number }>;
  /** The local date, such as 2026-03-31. */
  dateOf: (ts: number) => string;
}

/** Asking a zone for its offset is slow, so it is asked once for a week in which it holds. */
function localDates(timezone: string): Period['dateOf'] {
  const zone = Info.normalizeZone(timezone);
  const offsets = new Map<number, number>();
  const offsetOfWeek = (week: number) => {
    const offset = offsets.get(week) ?? zone.offset(week * WEEK_MS);
    offsets.set(week, offset);
    return offset;
  };
  return (ts) => {
    const week = Math.floor(ts / WEEK_MS);
    const offset = offsetOfWeek(week);
    const minutes = offset === offsetOfWeek(week + 1) ? offset : zone.offset(ts);
    return isoTime(ts + minutes * 60_000).slice(0, 10);
  };
}

/** The rest of this month, and then `months` whole ones. */
export function periodAhead(now: number, months: number, timezone: string): Period {
  const thisMonth = DateTime.fromMillis(now, { zone: timezone }).startOf('month');
  const starts = Array.from({ length: months + 1 }, (_, n) => thisMonth.plus({ months: n }));
  const end = thisMonth.plus({ months: months + 1 }).toMillis();
  const dateOf = localDates(timezone);
  const firsts = starts.filter(({ month }, index) => index === 0 || month % 3 === 1);
  return {
    now,
    end,
    months: starts.map((start) => dateOf(start.toMillis()).slice(0, 7)),
    quarters: firsts.map((first, index) => ({
      name: `${first.year}-Q${first.quarter}`,
      start: Math.max(now, first.toMillis()),
      end: firsts[index + 1]?.toMillis() ?? end,
    })),
    dateOf,
  };
}
