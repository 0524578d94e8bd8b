import {
  addSample,
  ArrivalWatch,
  dutyRuleOf,
  faultOf,
  mergeSamples,
  NO_MILESTONES,
  sampleOf,
  type DutyRule,
  type HourlyDuty,
  type Sample,
  type Detection,
  type SignalFault,
} from '#libs/duty';
import type { Fleet } from '#libs/fleet';
import type { Decoded } from '#libs/telemetry';

export type AxisFault = { axis: string } & SignalFault;

/** Samples are put in order this many at a time, so that a file of any size can be checked. */
const MOST_WAITING = 200_000;

interface Surveyed {
  rule: DutyRule;
  arrivals: ArrivalWatch;
  waiting: Sample[];
  hour: HourlyDuty | null;
  /** The latest sighting of each cause and signal. */
  seen: Map<string, Detection>;
}

const keyOf = ({ cause, signal }: Detection) => `${cause} ${signal}`;

function note({ seen }: Surveyed, detections: readonly Detection[] = []): void {
  for (const detection of detections) seen.set(keyOf(detection), detection);
}

/** Every signal fault in what a command reads, also those that had cleared by its end. */
export class SignalSurvey {
  private readonly axes = new Map<string, Surveyed>();
  private waiting = 0;

  constructor(private readonly fleet: Fleet) {}

  private surveyed(id: string): Surveyed | undefined {
    const axis = this.axes.has(id) ? undefined : this.fleet.axes.get(id);
    if (axis) {
      const [rule, arrivals] = [dutyRuleOf(axis, NO_MILESTONES), new ArrivalWatch()];
      this.axes.set(id, { rule, arrivals, waiting: [], hour: null, seen: new Map() });
    }
    return this.axes.get(id);
  }

  take({ accepted, receivedAt, recordCount }: Decoded, live = false): void {
    for (const { axis, records } of accepted) {
      const surveyed = this.surveyed(axis);
      if (!surveyed) continue;
      surveyed.arrivals.take(records, receivedAt, live);
      for (const record of records) {
        const sample = sampleOf(record);
        if (sample) surveyed.waiting.push(sample);
      }
    }
    this.waiting += recordCount;
    if (this.waiting >= MOST_WAITING) this.fold();
  }

  /** Passes batches on, and takes each on its way. */
  async *over(batches: AsyncIterable<Decoded>): AsyncGenerator<Decoded> {
    for await (const decoded of batches) {
      this.take(decoded);
      yield decoded;
    }
  }

  private fold(): void {
    for (const surveyed of this.axes.values()) {
      for (const sample of mergeSamples(surveyed.waiting.splice(0))) {
        const last = surveyed.hour;
        if (last && sample.ts <= last.lastTs) continue;
        surveyed.hour = addSample(last, sample, surveyed.rule);
        if (surveyed.hour !== last && last?.faults) note(surveyed, last.faults);
      }
    }
    this.waiting = 0;
  }

  finish(): AxisFault[] {
    this.fold();
    return [...this.axes].flatMap(([axis, surveyed]) => {
      const { clock } = surveyed.arrivals.state;
      note(surveyed, surveyed.hour?.faults);
      if (clock) note(surveyed, [clock]);
      return [...surveyed.seen.values()].map((detection) => ({ axis, ...faultOf(detection) }));
    });
  }
}

export const faultLine = ({ axis, kind, text }: AxisFault): string =>
  `Signal fault on ${axis} (${kind}). ${text}`;

/** The axis document has only the faults that last, though one that has cleared left its duty behind. */
export function clearedFaultLines(
  axis: string,
  seen: readonly Detection[],
  lasting: readonly Detection[] = [],
): string[] {
  const cleared = new Map(seen.map((detection) => [keyOf(detection), detection]));
  for (const detection of lasting) cleared.delete(keyOf(detection));
  return [...cleared.values()].map(
    (detection) =>
      `${faultLine({ axis, ...faultOf(detection) })} It has cleared since, but the totals of that time may be wrong.`,
  );
}
