import { HOUR_MS, type TelemetryRecord } from '#libs/duty';
import { wearAgeAt, type AxisPlan } from './axis-plan.js';
import { Random } from './random.js';
import { backlashMm, dragTorqueNm, motionRecord, temperatureC } from './sensors.js';

const READING_INTERVAL_MS = HOUR_MS;

/** An axis after its history ends. It runs in or out of shift, so a demo never stands still. */
export class LiveFeed {
  private readonly random: Random;
  private readonly strokeMs: number;
  private nextReadingAt: number;

  constructor(private readonly plan: AxisPlan) {
    this.random = new Random(~plan.seed);
    this.strokeMs = this.random.between(3000, 9000);
    this.nextReadingAt = plan.end + this.random.between(0.01, 1) * READING_INTERVAL_MS;
  }

  tick(ts: number): TelemetryRecord[] {
    const { plan, random } = this;
    if (plan.role.silent) return [];
    const direction = Math.floor(ts / this.strokeMs) % 2 === 0 ? 1 : -1;
    const record = motionRecord(plan, ts, direction, random);
    record.temperature_c = temperatureC(plan, ts, true, random);
    if (ts >= this.nextReadingAt) {
      this.nextReadingAt = ts + READING_INTERVAL_MS;
      // With no pauses, an hour wears as much as 1 / busy hours of a shift.
      const liveShiftHours = (ts - plan.end) / HOUR_MS / plan.machine.busy;
      const age = wearAgeAt(plan, plan.end) + liveShiftHours / plan.wearLifeShiftHours;
      record.backlash_mm = backlashMm(plan, age, random);
      const dragNm = dragTorqueNm(plan, age, random);
      if (dragNm !== null) record.drag_torque_nm = dragNm;
    }
    return [record];
  }
}
