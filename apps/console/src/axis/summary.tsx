import type { HistoryDocument } from '#api';
import { Fact } from '../display/card.js';
import { day, fromNow, moment, msOf } from '../display/dates.js';
import { count, percent } from '../display/figures.js';
import { Notice } from '../display/notice.js';
import { useUnits } from '../display/use-units.js';
import { verdict } from './verdict.js';

export function Summary({ history }: { history: HistoryDocument }) {
  const { axis, now, limits, readings, life_start } = history;
  const { forecast, models } = axis;
  const units = useUnits();
  const [advice, detail] = verdict(history);
  const spent = axis.status === 'replace';
  const [dates, hours] = spent ? [] : [forecast?.replace_at, forecast?.remaining_hours];
  const measureAt = forecast?.next_measurement_at;
  const overdue = measureAt != null && msOf(measureAt) <= now;
  const latest = readings.at(-1);
  const lastRead = latest && latest.ts >= (life_start ?? 0) ? latest.ts : undefined;
  const suspect = readings.find((reading) => reading.ts === lastRead && reading.suspect);
  return (
    <section class={`card stack verdict ${axis.status}`} aria-label="Verdict">
      <p>
        <strong>{advice}</strong> {detail}
      </p>
      {suspect && (
        <Notice tone="warning">
          The latest reading, {units.length(suspect.backlash_mm + suspect.compensation_mm)}, is
          suspect until a second one confirms it.
        </Notice>
      )}
      {axis.stale && history.last_telemetry !== null && (
        <Notice tone="warning">
          Silent since {moment(history.last_telemetry)}. The forecast assumes that it went on
          working.
        </Notice>
      )}
      <dl class="facts">
        {dates?.p50 && (
          <Fact
            name="Likely due"
            value={day(dates.p50)}
            note={dates.p90 ? `Late date ${day(dates.p90)}` : fromNow(dates.p50, now)}
          />
        )}
        {hours?.p50 != null && (
          <Fact
            name="Operating hours left"
            value={count(hours.p50)}
            note={`${count(hours.p10 ?? 0)} ${hours.p90 === null ? 'or more' : `to ${count(hours.p90)}`}`}
          />
        )}
        {(models.backlash_trend || limits.backlash_mm !== null) && (
          <Fact
            name="Backlash"
            value={
              models.backlash_trend
                ? units.length(models.backlash_trend.backlash_mm)
                : 'Not measured'
            }
            note={limits.backlash_mm !== null && `Limit ${units.length(limits.backlash_mm)}`}
          />
        )}
        {models.fatigue && (
          <Fact name="Fatigue life used" value={percent(models.fatigue.life_used)} note="Of L10" />
        )}
        {models.preload && (
          <Fact
            name="Preload left"
            value={percent(models.preload.drag_torque_ratio)}
            note="By drag torque"
          />
        )}
        {measureAt && !spent && (
          <Fact
            name="Next measurement"
            value={overdue ? 'Now' : day(measureAt)}
            note={lastRead !== undefined && `Last read ${fromNow(lastRead, now)}`}
          />
        )}
        {history.part_number && <Fact name="Part" value={history.part_number} />}
      </dl>
    </section>
  );
}
