import { bySeverity } from '#libs/alerts';
import { DAY_MS, HOUR_MS, startOfDay, startOfHour, type MonitoredAxis } from '#libs/duty';
import type { AxisReport, BandPoint } from '#libs/prognosis';
import { MOST_ROWS, type Chart, type Drawing } from '../chart.js';
import type { AxisChanges } from '../store.js';
import { line, NONE, tag, type Fields } from './line.js';
import { commonFields, measureText, monthOf, standingFields } from './standing-fields.js';

const BAND_SLOTS = 13;
const NOTE_SLOTS = 12;
const OUTLOOK_SLOTS = MOST_ROWS.ahead + 2;
const MONTHS = 61;

const dateOf = (iso: string | null | undefined) => iso?.slice(0, 10) ?? '';

/** No dashboard of ours reads `state`, but users' panels may. */
function stateFields(axis: MonitoredAxis, chart: Chart, now: number): Fields {
  const { stale, models, forecast } = chart.report;
  return {
    ...commonFields(axis, chart, now),
    replace_p10: dateOf(forecast?.replace_at.p10),
    replace_p50: dateOf(forecast?.replace_at.p50),
    replace_p90: dateOf(forecast?.replace_at.p90),
    measure_next: dateOf(forecast?.next_measurement_at),
    limit_mm: axis.backlashLimitMm ?? NONE,
    telemetry_text: stale ? 'Silent' : '',
    backlash_text: models.backlash_trend?.backlash_mm.toFixed(3) ?? '',
    limit_text: axis.backlashLimitMm?.toFixed(3) ?? '',
    life_used_text: models.fatigue ? `${Math.round(models.fatigue.life_used * 100)} %` : '',
    alerts: chart.alerts
      .toSorted(bySeverity)
      .map(({ title }) => title)
      .join(', '),
  };
}

/** Each period has a new point, which retires the one before. Without fields, both are retired. */
const periodLines = (series: string, start: number, periodMs: number, fields?: Fields) => [
  line(series, { current: 0 }, start - periodMs),
  line(series, fields ?? { current: 0 }, start),
];

/** For the raw policy. */
export function stateLines({ id, axis, chart, unlisted }: AxisChanges, now: number): string[] {
  const fields = axis && chart && stateFields(axis, chart, now);
  if (!fields && !unlisted) return [];
  return periodLines(`state,axis=${tag(id)}`, startOfDay(now), DAY_MS, fields);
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

function noteRows({ report, alerts }: Chart): Fields[] {
  const { forecast, data_gaps, needs, signal_faults } = report;
  const notes = [
    ...alerts
      .toSorted(bySeverity)
      .map((a) => ({ topic: a.title, text: `${a.message} ${a.cause} ${a.action}` })),
    ...(alerts.some(({ kind }) => kind === 'signal_fault') ? [] : signal_faults).map(
      ({ text }) => ({ topic: 'Signal fault', text }),
    ),
    ...data_gaps.slice(0, needs.length).map((text) => ({ topic: 'Data gap', text })),
    ...(forecast?.reasons ?? []).map((text) => ({ topic: 'Reason', text })),
    ...data_gaps.slice(needs.length).map((text) => ({ topic: 'Data gap', text })),
  ];
  if (notes.length <= NOTE_SLOTS) return notes;
  const rest = notes.splice(NOTE_SLOTS - 1).map(({ topic, text }) => `${topic}: ${text}`);
  return [...notes, { topic: 'More', text: rest.join(' ') }];
}

/** The first and the last row are the ends of the chart, and so of its limit line. */
function outlookRows({ wear, lifeUsed }: Drawing, now: number): Fields[] {
  if (!wear) return [];
  const days = Math.ceil((1.02 * (now - (lifeUsed[0]?.ts ?? now))) / DAY_MS);
  const end = { p10: NONE, p50: NONE, p90: NONE, level: wear.limit ?? NONE };
  return [
    {
      ...end,
      at: wear.from,
      measure: measureText(wear.measure),
      history: `${Math.max(30, days)}d`,
    },
    ...wear.ahead.map(({ ts, ...band }) => ({
      at: ts,
      ...band,
      p50: band.p50 ?? NONE,
      level: end.level,
    })),
    { ...end, at: wear.to },
  ];
}

function drawingLines(ofAxis: string, drawing: Drawing, now: number): string[] {
  const outlook = slotLines(`outlook,${ofAxis}`, OUTLOOK_SLOTS, outlookRows(drawing, now));
  if (!drawing.pastChanged) return outlook;
  const past = (drawing.wear?.past ?? []).map(({ ts, kind, value }) => ({ at: ts, kind, value }));
  const life = drawing.lifeUsed.map(({ ts, backlash = NONE, fatigue = NONE, preload = NONE }) => ({
    at: ts,
    backlash,
    fatigue,
    preload,
  }));
  return [
    ...outlook,
    ...slotLines(`wear,${ofAxis}`, MOST_ROWS.past, past),
    ...slotLines(`life,${ofAxis}`, MOST_ROWS.lifeUsed, life),
  ];
}

const UNLISTED = {
  topic: 'Not monitored',
  text: 'This axis is not in the fleet file, so it has no forecast. Its history is kept.',
};

/** Takes back all advice. The outlook's first row stays, undrawn, for the past's unit and range. */
const unlistedLines = (ofAxis: string) => [
  ...slotLines(`note,${ofAxis}`, NOTE_SLOTS, [UNLISTED]),
  ...slotLines(`band,${ofAxis}`, BAND_SLOTS, []),
  ...slotLines(`outlook,${ofAxis}`, OUTLOOK_SLOTS, [{ level: NONE }]),
];

/** For the policy that keeps its points for good. */
export function forecastLines({ id, axis, chart, unlisted }: AxisChanges, now: number): string[] {
  const ofAxis = `axis=${tag(id)}`;
  const standing = (fields?: Fields) =>
    periodLines(`standing,${ofAxis}`, startOfHour(now), HOUR_MS, fields);
  if (!axis || !chart) return unlisted ? [...standing(), ...unlistedLines(ofAxis)] : [];
  const { report, band, drawing } = chart;
  return [
    ...standing(standingFields(axis, chart, now)),
    line(`forecast,${ofAxis}`, forecastFields(axis, report), startOfDay(now)),
    ...slotLines(`note,${ofAxis}`, NOTE_SLOTS, noteRows(chart)),
    ...(band ? slotLines(`band,${ofAxis}`, BAND_SLOTS, bandRows(band)) : []),
    ...(drawing ? drawingLines(ofAxis, drawing, now) : []),
  ];
}

/** InfluxQL has no months, and a plan shows the empty ones too. Each hour has a list of its own. */
export function monthLines(now: number): string[] {
  const date = new Date(now);
  return Array.from({ length: MONTHS }, (_, ahead) => {
    const at = Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + ahead);
    return line('month', { at, month: monthOf(at), written_at: now }, startOfHour(now) + ahead);
  });
}
