import type { AxisReport } from '#libs/prognosis';
import type { Verdict } from './alert.js';

/** One alert for all of an axis's faults. Its message has no times, so it changes only with the faults. */
export function signalFault({ report }: { report: AxisReport }): Verdict {
  const faults = report.signal_faults;
  if (faults.length === 0) return null;
  const names = faults.map(({ signal, kind }) => `${signal} (${kind.replace('_', ' ')})`);
  return {
    message: `Its totals may be wrong, because of a fault in ${[...new Set(names)].join(' and ')}.`,
    cause: 'A fault of the gateway or of its mapping, and not of the screw.',
    action: faults.map(({ text }) => text).join(' '),
  };
}
