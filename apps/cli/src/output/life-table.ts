import { DateTime } from 'luxon';
import { byUrgency, likelyText, standingOf, type AxisReport } from '#libs/prognosis';
import { count, table } from './print.js';

const NONE = '-';

function condition({ models }: AxisReport): string {
  const { backlash_trend: trend, fatigue, archard } = models;
  if (fatigue) return `${count(fatigue.life_used * 100, 1)} % of L10`;
  if (trend) return `${count(trend.backlash_mm, 3)} mm`;
  return archard ? `+${count(archard.backlash_growth_mm, 3)} mm` : NONE;
}

const statusOf = (axis: AxisReport) =>
  standingOf(axis).label.toLowerCase() + (axis.stale ? ', silent' : '');

const faultsOf = ({ signal_faults }: AxisReport) =>
  [...new Set(signal_faults.map(({ kind }) => kind))].join(', ');

const hours = (value: number | null | undefined) =>
  value == null ? NONE : count(value, value < 10 ? 1 : 0);

/** The fleet, most urgent first. */
export function lifeTable(axes: readonly AxisReport[], timezone: string): string {
  const date = (axis: AxisReport, quantile: 'p10' | 'p50' | 'p90') => {
    const time = axis.forecast?.replace_at[quantile];
    return (time && DateTime.fromISO(time, { zone: timezone }).toISODate()) ?? null;
  };
  const rows = table<AxisReport>(
    [
      { title: 'Axis', cell: (axis) => axis.id },
      { title: 'Status', cell: (axis) => statusOf(axis) },
      { title: 'Run h', cell: (axis) => hours(axis.duty.operating_hours), right: true },
      { title: 'Wear', cell: condition, right: true },
      { title: 'Limit', cell: (axis) => axis.forecast?.governed_by ?? NONE },
      { title: 'Left h', cell: (axis) => hours(axis.forecast?.remaining_hours.p50), right: true },
      { title: 'Early', cell: (axis) => date(axis, 'p10') ?? NONE },
      { title: 'Likely', cell: (axis) => likelyText(axis, date(axis, 'p50')) ?? NONE },
      { title: 'Late', cell: (axis) => date(axis, 'p90') ?? NONE },
      { title: 'Basis', cell: (axis) => axis.basis },
      { title: 'Needs', cell: (axis) => axis.needs.join(', ') || NONE },
      ...(axes.some(faultsOf)
        ? [{ title: 'Signal faults', cell: (axis: AxisReport) => faultsOf(axis) || NONE }]
        : []),
    ],
    axes.toSorted(byUrgency),
  );
  return `${rows}\nEarly, likely and late are the p10, p50 and p90 dates; "~" is an estimate, "-" none within 30 years.`;
}
