// What the weekly digest says. Every list is cut short, so its length does not grow with the fleet.
import { bySeverity, type Alert } from '#libs/alerts';
import { DAY_MS, groupBy, isoTime, WEEK_MS } from '#libs/duty';
import type { Fleet } from '#libs/fleet';
import type { AxisCheckpoint } from '#libs/ledger';
import type { Checkpoints } from '#libs/log';
import { costText } from '#libs/notify';
import type { AxisReport, Need } from '#libs/prognosis';
import {
  DEFAULT_MONTHS,
  fromCheckpoints,
  itemsOf,
  jobLists,
  planOf,
  type Plan,
  type PlanItem,
} from '#libs/report';

export interface Line {
  /** Shown before the text, as a link where there can be one. */
  axis?: string;
  text: string;
}

export interface Digest {
  subject: string;
  lead: string;
  sections: Array<{ title: string; lines: Line[] }>;
}

const MOST_LINES = 15;
const MOST_NAMES = 8;
const MOST_STOPS = 4;

const count = (n: number) => n.toLocaleString('en-US');

function names(ids: readonly string[]): string {
  const more = ids.length > MOST_NAMES ? ` and ${count(ids.length - MOST_NAMES)} more` : '';
  return ids.slice(0, MOST_NAMES).join(', ') + more;
}

function firstLines<Item>(items: readonly Item[], lineOf: (item: Item) => Line): Line[] {
  const more = items.length - MOST_LINES;
  const lines = items.slice(0, MOST_LINES).map(lineOf);
  return more > 0 ? [...lines, { text: `And ${count(more)} more.` }] : lines;
}

/** A line for each label, with the axes that have it. */
const grouped = (labelled: ReadonlyArray<readonly [label: string, axis: string]>): Line[] =>
  [...groupBy(labelled, ([label]) => label)].map(([label, all]) => ({
    text: `${label} (${count(all.length)}): ${names(all.map(([, axis]) => axis))}`,
  }));

function orderLines(items: readonly PlanItem[], { currency }: Plan): Line[] {
  const lines = firstLines(items, ({ id, part_number, screw, cost, order_by, order_late }) => ({
    axis: id,
    text: [
      part_number === null ? `screw ${screw}` : `part ${part_number}`,
      cost !== null && costText(cost, currency),
      order_late ? 'late already' : `by ${order_by}`,
    ]
      .filter(Boolean)
      .join(', '),
  }));
  const costs = items.flatMap(({ cost }) => cost ?? []);
  if (costs.length < 2) return lines;
  const total = costText(
    costs.reduce((sum, cost) => sum + cost),
    currency,
  );
  const unpriced = items.length - costs.length;
  const rest = unpriced > 0 ? `, not counting ${count(unpriced)} with no cost` : '';
  return [...lines, { text: `In all ${total}${rest}.` }];
}

/** Stops with nothing to do are left out, so that they do not crowd out the others. */
function stopLines(plan: Plan): Line[] {
  const lists = jobLists(plan).filter(({ axes }) => axes.length > 0);
  const more = lists.length - MOST_STOPS;
  return [
    ...lists
      .slice(0, MOST_STOPS)
      .map(({ title, total, axes }) => `${title}. ${total}: ${names(axes.map(({ id }) => id))}`),
    ...(more > 0 ? [`And ${count(more)} more with work planned.`] : []),
    ...plan.warnings,
  ].map((text) => ({ text }));
}

function alertLines(alerts: readonly Alert[]): Line[] {
  const minor = alerts.filter(({ severity }) => severity === 'info');
  const grave = alerts.filter(({ severity }) => severity !== 'info').sort(bySeverity);
  return [
    ...firstLines(grave, ({ axis, title, severity, acknowledged_at, snoozed_until }) => {
      const state = acknowledged_at ? ', acknowledged' : snoozed_until ? ', snoozed' : '';
      return { axis, text: `${title} (${severity}${state})` };
    }),
    ...grouped(minor.map(({ title, axis }) => [title, axis] as const)),
  ];
}

const NEED_FLAWS: Record<Need, string> = {
  confirmation: 'A reading is in doubt',
  reading: 'A reading is lacking',
  backlash_limit: 'The backlash limit is assumed',
  load: 'The load is not known',
  rating: 'The rating is estimated',
};

function flawsOf(report: AxisReport): string[] {
  if (report.set_aside !== undefined) return ['Set aside by a fault'];
  if (report.status === 'no_data') return ['No record has arrived'];
  return [
    report.stale && 'Telemetry has stopped',
    report.signal_faults.length > 0 && 'A signal is at fault',
    ...report.needs.map((need) => NEED_FLAWS[need]),
    report.basis === 'estimated' && 'The date is estimated, not measured',
    report.basis === 'none' && 'There is nothing to forecast from',
  ].filter((flaw) => flaw !== false);
}

export function digestOf(
  fleet: Fleet,
  checkpoints: Checkpoints<AxisCheckpoint>,
  now: number,
): Digest {
  const reported = fromCheckpoints(fleet, checkpoints, now).filter(({ report }) => !report.retired);
  const plan = planOf(fleet, reported, { months: DEFAULT_MONTHS }, now);
  const today = plan.period.from;
  const nextDigest = isoTime(Date.parse(today) + 7 * DAY_MS).slice(0, 10);
  const items = itemsOf(plan);
  const alerts = reported.flatMap(
    ({ axis }) => checkpoints.get(axis.id)?.alerts.live.map(({ alert }) => alert) ?? [],
  );

  const dateOf = (item: PlanItem) => item.order_by ?? item.measure_by ?? '9999';
  const pressing = items
    .filter((item) => dateOf(item) <= nextDigest)
    .sort((a, b) => dateOf(a).localeCompare(dateOf(b)));
  const toOrder = pressing.filter(({ doubt }) => doubt === null);

  // What holds up an order comes first, then what the forecast lacks, then the routine.
  const toMeasure = new Map<string, string>();
  const ask = (axis: string, text: string) => toMeasure.set(axis, toMeasure.get(axis) ?? text);
  for (const { id, doubt } of pressing) if (doubt) ask(id, `Its order cannot wait. ${doubt}`);
  for (const { id, doubt, standing } of items) if (standing.measure_first && doubt) ask(id, doubt);
  for (const { axis, kind, message } of alerts) if (kind === 'measurement_due') ask(axis, message);
  for (const { report } of reported) {
    const advised = Date.parse(report.forecast?.next_measurement_at ?? '');
    if (advised < now + WEEK_MS) ask(report.id, 'Its next reading is due within the week.');
  }

  const flaws = reported.flatMap(({ report }) =>
    flawsOf(report).map((flaw) => [flaw, report.id] as const),
  );
  const counts = `${count(toOrder.length)} to order, ${count(toMeasure.size)} to measure, ${count(alerts.length)} open ${alerts.length === 1 ? 'alert' : 'alerts'}`;
  return {
    subject: `Week from ${today}: ${counts}`,
    lead: `${count(reported.length)} ${reported.length === 1 ? 'axis' : 'axes'}, as of ${today} (${plan.timezone}).`,
    sections: [
      { title: `Order by ${nextDigest}`, lines: orderLines(toOrder, plan) },
      { title: 'Planned for the next stops', lines: stopLines(plan) },
      {
        title: 'Measure or check',
        lines: firstLines([...toMeasure], ([axis, text]) => ({ axis, text })),
      },
      { title: 'Open alerts', lines: alertLines(alerts) },
      { title: 'Not to be trusted', lines: grouped(flaws) },
    ],
  };
}
