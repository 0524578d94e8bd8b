import {
  STATUS_RANK,
  bySeverity,
  DAY_MS,
  likelyText,
  standingOf,
  startOfDay,
  type Alert,
  type AxisReport,
  type BandPoint,
  type MonitoredAxis,
} from '#libs/prognosis';
import type { AxisChanges } from '../store.js';
import { line, NONE, tag, type Fields } from './line.js';

type Chart = NonNullable<AxisChanges['chart']>;

const BAND_SLOTS = 13;
const NOTE_SLOTS = 12;
const UNNAMED = '(none)';

const dateOf = (iso: string | null | undefined) => iso?.slice(0, 10) ?? '';

/** The early end of the forecast. What is overdue is due today. */
function dueAt({ status, forecast }: AxisReport, today: number): number | null {
  if (status === 'replace') return today;
  const earliest = forecast?.replace_at.p10;
  return earliest ? Math.max(today, Date.parse(earliest)) : null;
}

/** Table cells, ready to show: Grafana's schema allows no unit or mapping for a single column. */
function cellFields(axis: MonitoredAxis, report: AxisReport): Fields {
  const { stale, models, forecast } = report;
  return {
    status_text: standingOf(report).label,
    likely_text: likelyText(report, dateOf(forecast?.replace_at.p50) || null) ?? '',
    telemetry_text: stale ? 'Silent' : '',
    backlash_text: models.backlash_trend?.backlash_mm.toFixed(3) ?? '',
    limit_text: axis.backlashLimitMm?.toFixed(3) ?? '',
    life_used_text: models.fatigue ? `${Math.round(models.fatigue.life_used * 100)} %` : '',
  };
}

/** Names are fields: as tags, a new name would start a second series beside the old. */
function stateFields(axis: MonitoredAxis, { report, alerts }: Chart, today: number): Fields {
  const { id, status, forecast } = report;
  const due = dueAt(report, today);
  return {
    current: 1,
    id,
    plant: report.plant ?? UNNAMED,
    machine: report.machine ?? UNNAMED,
    part: axis.partNumber ?? report.screw,
    cost: axis.cost ?? 0,
    unpriced: Number(axis.cost === undefined),
    status,
    light: standingOf(report).light,
    basis: report.basis,
    needs: report.needs.join(','),
    overdue: Number(report.overdue),
    stale: Number(report.stale),
    urgency: `${STATUS_RANK[status]} ${forecast?.replace_at.p10 ?? 'never'} ${id}`,
    governed_by: forecast?.governed_by ?? '',
    replace_p10: dateOf(forecast?.replace_at.p10),
    replace_p50: dateOf(forecast?.replace_at.p50),
    replace_p90: dateOf(forecast?.replace_at.p90),
    measure_next: dateOf(forecast?.next_measurement_at),
    due_at: due ?? NONE,
    due_month: due === null ? '' : new Date(due).toISOString().slice(0, 7),
    limit_mm: axis.backlashLimitMm ?? NONE,
    pv_limit: axis.screw.kind === 'lead' ? axis.screw.nut.pvLimitPaMS / 1e6 : NONE,
    ...cellFields(axis, report),
    alerts: alerts
      .toSorted(bySeverity)
      .map(({ title }) => title)
      .join(', '),
  };
}

/**
 * Each day has a new point, which retires the one before. An axis that has left the fleet gets
 * no more, and so drops out of a query over the last day.
 */
export function stateLines({ id, axis, chart }: AxisChanges, now: number): string[] {
  if (!axis || !chart) return [];
  const [series, today] = [`state,axis=${tag(id)}`, startOfDay(now)];
  return [
    line(series, { current: 0 }, today - DAY_MS),
    line(series, stateFields(axis, chart, today), today),
  ];
}

function forecastFields(axis: MonitoredAxis, report: AxisReport): Fields {
  const [backlash, limit] = [report.models.backlash_trend?.backlash_mm, axis.backlashLimitMm];
  return {
    status: report.status,
    operating_hours: report.duty.operating_hours,
    life_used: report.models.fatigue?.life_used ?? NONE,
    limit_used: backlash !== undefined && limit ? backlash / limit : NONE,
    remaining_hours_p50: report.forecast?.remaining_hours.p50 ?? NONE,
  };
}

/** A list lies in fixed slots, at 0 ms, 1 ms and so on, so that the next one covers it whole. */
function slotLines(series: string, slots: number, rows: Fields[]): string[] {
  return Array.from({ length: slots }, (_, slot) =>
    line(series, { ...rows[slot], used: Number(slot < rows.length) }, slot),
  );
}

function bandRows(band: readonly BandPoint[]): Fields[] {
  const count = Math.min(band.length, BAND_SLOTS);
  const stride = (band.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, slot) => band[Math.round(slot * stride)] ?? [])
    .flat()
    .map(({ ts, p10, p50, p90 }) => ({ at: ts, p10, p50, p90 }));
}

function noteRows({ forecast, data_gaps }: AxisReport, alerts: readonly Alert[]): Fields[] {
  const notes = [
    ...alerts
      .toSorted(bySeverity)
      .map((a) => ({ topic: a.title, text: `${a.message} ${a.cause} ${a.action}` })),
    ...(forecast?.reasons ?? []).map((text) => ({ topic: 'Reason', text })),
    ...data_gaps.map((text) => ({ topic: 'Data gap', text })),
  ];
  if (notes.length <= NOTE_SLOTS) return notes;
  const rest = notes.splice(NOTE_SLOTS - 1).map(({ topic, text }) => `${topic}: ${text}`);
  return [...notes, { topic: 'More', text: rest.join(' ') }];
}

export function forecastLines({ id, axis, chart }: AxisChanges, now: number): string[] {
  if (!axis || !chart) return [];
  const { report, band, alerts } = chart;
  return [
    line(`forecast,axis=${tag(id)}`, forecastFields(axis, report), startOfDay(now)),
    ...slotLines(`note,axis=${tag(id)}`, NOTE_SLOTS, noteRows(report, alerts)),
    ...(band ? slotLines(`band,axis=${tag(id)}`, BAND_SLOTS, bandRows(band)) : []),
  ];
}
