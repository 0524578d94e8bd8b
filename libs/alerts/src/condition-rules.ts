// The alert rules that read an axis's report. Rules on single samples are in overload-watch.ts.
import { DAY_MS, figure, isoTime, percent, type MonitoredAxis } from '#libs/duty';
import { selfLockingFactor, VERTICAL_LOCKING_FACTOR } from '#libs/mechanics';
import { standingOf, type AxisReport, type LifeLimit, type Prognosis } from '#libs/prognosis';
import type { Alert, AlertKind, Finding, Verdict } from './alert.js';
import type { Overload } from './overload-watch.js';

export interface Condition {
  axis: MonitoredAxis;
  report: AxisReport;
  prognosis: Prognosis | null;
  /** The time of the last record that carried motion or load. */
  lastDutyTs: number | null;
  now: number;
}

const MEASURE_FIRST = 'Measure: replacement may be due';
const STEP_LASTS_MS = 30 * DAY_MS;

const CAUSES: Record<LifeLimit, string> = {
  backlash: 'Wear of the nut.',
  fatigue: 'Rolling fatigue, from the loads and revolutions so far.',
  preload: 'Wear has taken the preload out of the nut.',
};

const day = (iso: string | null | undefined) => iso?.slice(0, 10) ?? 'a date beyond the horizon';
const part = ({ partNumber }: MonitoredAxis) => (partNumber ? `part ${partNumber}` : 'the part');
const asGoodAsNew = ({ axis, prognosis, report }: Condition) =>
  report.forecast?.governed_by === 'backlash' &&
  report.duty.operating_hours < 24 &&
  (prognosis?.trend?.readings ?? 0) < 2 &&
  (prognosis?.trend?.backlashMm ?? 0) < (axis.backlashLimitMm ?? 0) / 2;

function limitReached(condition: Condition): Verdict {
  const { axis, report, prognosis } = condition;
  const { forecast } = report;
  const backlashMm = prognosis?.trend?.backlashMm ?? 0;
  const limitMm = axis.backlashLimitMm ?? Infinity;
  if (report.status !== 'replace') {
    // A reading well under the limit withdraws the call for a part, even before it is believed.
    const disputed = report.needs.includes('confirmation')
      ? prognosis?.trend?.suspects.at(-1)
      : null;
    return Math.min(backlashMm, disputed?.backlashMm ?? Infinity) > 0.9 * limitMm ? 'near' : null;
  }
  const message = forecast?.reasons[0] ?? 'A replacement limit is reached.';
  const withoutStepMm = backlashMm - (prognosis?.trend?.step?.sizeMm ?? 0);
  if (forecast?.governed_by === 'backlash' && backlashStep(condition) && withoutStepMm < limitMm) {
    return {
      message,
      cause: 'A sudden step in the backlash, without which it would be within its limit.',
      action:
        'Check the thrust bearing and the coupling, and measure again, before you replace the nut.',
    };
  }
  return {
    message,
    cause: CAUSES[forecast?.governed_by ?? 'fatigue'],
    action: `Fit ${part(axis)} at the next stop, and record the replacement.`,
  };
}

/** Why the date is too uncertain to order a part on, and what to do instead; else null. */
function doubtOf({ report, prognosis }: Condition): Pick<Finding, 'cause' | 'action'> | null {
  const { basis, needs, forecast } = report;
  const [gap = ''] = report.data_gaps;
  const signal = forecast?.governed_by === 'preload' ? 'drag torque' : 'backlash';
  const byDrive = (signal === 'backlash' ? prognosis?.trend?.drive : prognosis?.friction)?.leads;
  const measure = `Measure the ${signal} and record it${byDrive ? ', or send a trace of the test move' : ''}. Until then this date is only a precaution.`;
  if (standingOf(report).measure_first) return { cause: gap, action: measure };
  if (basis === 'measured') return null;
  if (needs.includes('rating') && forecast?.governed_by === 'fatigue') {
    return {
      cause: report.data_gaps[needs.indexOf('rating')] ?? gap,
      action: 'State the figure before you order. Until then this date is only a precaution.',
    };
  }
  if (forecast?.governed_by === 'fatigue') {
    return {
      cause: 'Its hours before monitoring, or its load, are assumed and were not seen.',
      action:
        'Inspect the screw, measure its backlash and drag, and check prior_hours and the load.',
    };
  }
  return needs.includes('backlash_limit')
    ? { cause: gap, action: "Set the axis's backlash_limit, and measure against that." }
    : {
        cause: "The date is an estimate, which this screw's own readings have not borne out.",
        action: measure,
      };
}

function replacementDue(condition: Condition): Verdict {
  const { axis, report, now } = condition;
  const { forecast } = report;
  const early = forecast?.replace_at.p10;
  if (!early) return null;
  // The totals have jumped past a limit, and no forecast has checked them yet.
  if (report.status === 'plan' && Date.parse(early) - now > axis.leadTimeMs) return 'near';
  // Forecasts move with each reading, so the date has to recede well before the alert goes.
  if (report.status !== 'plan')
    return Date.parse(early) - now < 1.5 * axis.leadTimeMs + DAY_MS ? 'near' : null;
  // A part that is just fitted and not yet measured always has an early p10, so it is ignored.
  const likely = Date.parse(forecast.replace_at.p50 ?? '') - now <= axis.leadTimeMs;
  if (asGoodAsNew(condition) && !likely) return 'near';
  const limit = `The ${forecast.governed_by} limit`;
  const message =
    forecast.replace_at.p50 === report.as_of
      ? `${limit} has most likely been reached.`
      : `${limit} may be reached by ${day(early)}, and most likely around ${day(forecast.replace_at.p50)}.`;
  const doubt = doubtOf(condition);
  if (doubt) return { title: MEASURE_FIRST, message, ...doubt };
  return {
    message,
    cause: CAUSES[forecast.governed_by],
    action: `Order ${part(axis)} and book a stop.`,
  };
}

function selfLocking({ axis }: Condition): Verdict {
  if (axis.screw.kind !== 'lead' || axis.orientation !== 'vertical' || axis.hasBrake) return null;
  const factor = selfLockingFactor(axis.screw);
  if (factor >= VERTICAL_LOCKING_FACTOR) return null;
  return {
    message: `The self-locking factor is ${figure(factor)}, and a vertical axis needs ${VERTICAL_LOCKING_FACTOR}.`,
    cause:
      'The lead is too steep for the friction, so the load may run down when the drive is off.',
    action: 'Fit a brake or a finer lead. If there is a brake, set "brake: true" on the axis.',
  };
}

function backlashStep({ prognosis, report }: Condition): Verdict {
  const step = prognosis?.trend?.step;
  if (!step || Date.parse(report.as_of) - step.ts > STEP_LASTS_MS) return null;
  return {
    message: `Backlash stepped up by ${figure(step.sizeMm)} mm on ${day(isoTime(step.ts))} and stayed there.`,
    cause: 'Something has come loose. Wear does not do this.',
    action:
      "Check the thrust bearing, the coupling and the nut's mounting. Record an adjustment if you mend it.",
  };
}

function telemetrySilent({ axis, lastDutyTs, now }: Condition): Verdict {
  if (lastDutyTs === null || now - lastDutyTs <= axis.staleAfterMs) return null;
  return {
    message: `No motion or load has been reported since ${isoTime(lastDutyTs).slice(0, 16).replace('T', ' ')} UTC.`,
    cause: 'The machine is off, or its gateway or network is down.',
    action:
      'If the machine is running, check its gateway and the rejects: its wear is not being counted.',
  };
}

/** One alert covers all faults. Its message has no times, so it changes only when they do. */
function signalFault({ report }: Condition): Verdict {
  const faults = report.signal_faults;
  if (faults.length === 0) return null;
  const names = faults.map(({ signal, kind }) => `${signal} (${kind.replace('_', ' ')})`);
  return {
    message: `Its totals may be wrong, because of a fault in ${[...new Set(names)].join(' and ')}.`,
    cause: 'A fault of the gateway or of its mapping, and not of the screw.',
    action: faults.map(({ text }) => text).join(' '),
  };
}

function lubricationDue({ axis, report, prognosis }: Condition, live?: Alert): Verdict {
  const rise = prognosis?.frictionRise;
  if (rise?.plain) {
    const message = `The drive's friction at ${figure(rise.speedMmS)} mm/s was ${percent(Math.round(100 * rise.share) / 100)} above its usual level on ${day(isoTime(rise.ts))}.`;
    return rise.despiteLubrication
      ? {
          severity: 'warning',
          message,
          cause:
            'Lubrication did not bring it down. It may not be reaching the nut, or something binds.',
          action:
            'Check the lubricant lines, guides, seals and covers. If the level is meant, record an adjustment.',
        }
      : {
          severity: 'warning',
          message,
          cause: 'The screw or its guides are short of lubricant, or dirty.',
          action: 'Lubricate the screw and its guides, and record it.',
        };
  }
  // The reminder must not take the warning's place while friction hovers.
  if (rise && live?.severity === 'warning') return 'near';
  const hours = report.duty.operating_hours - (prognosis?.lubricatedAtHours ?? 0);
  if (hours < axis.lubricationIntervalHours) return rise ? 'near' : null;
  return {
    message: `It has run ${figure(hours)} hours without a recorded lubrication. The interval is ${figure(axis.lubricationIntervalHours)}.`,
    cause: 'Lubrication was missed, or was not recorded.',
    action: 'Lubricate the screw and record it.',
  };
}

function measurementDue({ axis, report, prognosis }: Condition): Verdict {
  if (axis.backlashLimitMm === undefined || report.status === 'replace') return null;
  const hours = report.duty.operating_hours - (prognosis?.measuredAtHours ?? 0);
  const advised = report.forecast?.next_measurement_at;
  const overdue = prognosis?.trend && advised && advised <= report.as_of && hours > 0;
  if (hours < axis.measurementIntervalHours && !overdue) return null;
  return {
    message:
      hours < 1
        ? 'The forecast needs another backlash reading.'
        : `It has run ${figure(hours)} hours without a backlash reading.`,
    cause: 'The forecast grows less sure between readings.',
    action: prognosis?.trend?.drive?.leads
      ? 'Run the test move and send its trace.'
      : 'Measure with a dial gauge under ±50 N, and record the reading.',
  };
}

/** `live` is the live alert of the rule's own kind. */
type Rule = (condition: Condition, live?: Alert) => Verdict;

export const CONDITION_RULES: Record<Exclude<AlertKind, Overload>, Rule> = {
  limit_reached: limitReached,
  replacement_due: replacementDue,
  self_locking: selfLocking,
  backlash_step: backlashStep,
  telemetry_silent: telemetrySilent,
  signal_fault: signalFault,
  lubrication_due: lubricationDue,
  measurement_due: measurementDue,
};
