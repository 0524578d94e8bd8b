import {
  addSample,
  copyHour,
  mergeSample,
  mergeSamples,
  type DutyRule,
  type HourlyDuty,
  type Sample,
} from '#libs/duty';
import type { OpenDuty } from '../checkpoints/checkpoint.js';

const TAIL_LENGTH = 3;

/** The fast path: adds samples to the open hour. The newest few wait, in case of reordering. */
export class DutyFold {
  private hour: HourlyDuty | null;
  private readonly tail: Sample[];
  private readonly closedHours: HourlyDuty[] = [];
  private readonly unsaved: Sample[] = [];
  private unsavedInOrder = true;

  constructor(open: OpenDuty) {
    this.hour = open.hour && copyHour(open.hour);
    this.tail = [...open.tail];
  }

  /** False if the sample is too late for the fast path. */
  add(sample: Sample, rule: DutyRule): boolean {
    if (this.hour && sample.ts <= this.hour.lastTs) return false;
    const { tail } = this;
    if (sample.ts > (tail.at(-1)?.ts ?? -Infinity)) {
      tail.push(sample);
      this.unsaved.push(sample);
    } else this.insert(sample);
    const oldest = tail.length > TAIL_LENGTH ? tail.shift() : undefined;
    if (oldest) {
      const hour = addSample(this.hour, oldest, rule);
      if (this.hour && hour !== this.hour) this.closedHours.push(this.hour);
      this.hour = hour;
    }
    return true;
  }

  private insert(sample: Sample): void {
    const { tail } = this;
    const index = tail.findIndex(({ ts }) => ts >= sample.ts);
    const next = tail[index];
    const isDuplicate = next?.ts === sample.ts;
    const merged = isDuplicate ? mergeSample(next, sample) : sample;
    tail.splice(index, isDuplicate ? 1 : 0, merged);
    this.unsaved.push(merged);
    this.unsavedInOrder = false;
  }

  /** The hours that have changed since the last `drain`. */
  peek(rule: DutyRule): HourlyDuty[] {
    return [...this.closedHours, ...openHours({ hour: this.hour, tail: this.tail }, rule)];
  }

  /** Hands over what has changed since the last call. */
  drain(): { samples: Sample[]; closedHours: HourlyDuty[]; open: OpenDuty } {
    // Emptied and not replaced: a dropped list that is old would keep its young items alive.
    const [unsaved, closedHours] = [this.unsaved.splice(0), this.closedHours.splice(0)];
    const samples = this.unsavedInOrder ? unsaved : mergeSamples(unsaved);
    this.unsavedInOrder = true;
    return {
      samples,
      closedHours,
      open: { hour: this.hour && copyHour(this.hour), tail: [...this.tail] },
    };
  }
}

/** The open hour with its tail folded in. The tail may reach into later hours. */
export function openHours({ hour, tail }: OpenDuty, rule: DutyRule): HourlyDuty[] {
  let last = hour && copyHour(hour);
  const hours = last ? [last] : [];
  for (const sample of tail) {
    last = addSample(last, sample, rule);
    if (last !== hours[hours.length - 1]) hours.push(last);
  }
  return hours;
}
