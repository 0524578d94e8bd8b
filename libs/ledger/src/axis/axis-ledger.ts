import {
  ArrivalWatch,
  asLogged,
  axisAt,
  carriesDuty,
  faultsAfter,
  hasMark,
  lifeStart,
  markOf,
  markOfVoid,
  MOST_DRAG_READINGS_AN_HOUR,
  sampleOf,
  standingReplacements,
  startOfDay,
  startOfHour,
  unvoided,
  voidsOf,
  type HourlyDuty,
  type Mark,
  type MonitoredAxis,
  type Period,
  type Sample,
} from '#libs/duty';
import type { LogEntry } from '#libs/log';
import type { Lesson, Siblings } from '#libs/prognosis';
import { ALL_TIME, type AxisChanges, type Store } from '#libs/store';
import { checkpointTime, forecastTime, lastDutyTsOf } from '../checkpoints/axis-times.js';
import { blankCheckpoint, type AxisCheckpoint } from '../checkpoints/checkpoint.js';
import { CondensedMarks } from '../history/condensed-marks.js';
import { DutyFold, openHours } from './duty-fold.js';
import { lastUnvoidedTs } from '../voids/last-unvoided.js';
import { CurrentDutyRule } from './current-duty-rule.js';
import { RecentDuty } from './recent-duty.js';
import { recomputeHours, type Recomputed } from './recompute-hours.js';
import { extendByHours, nothingClosed, totalsOf } from './running-totals.js';
import { ratingDigest } from '../history/stored-history.js';
import { mergedWithStored } from './merge-stored-marks.js';
import { ForecastThrottle, type News } from './forecast-throttle.js';
import { forecastStored, type Forecasting, type StoredForecast } from './stored-forecast.js';

const TRACES_REMEMBERED = 32;

/**
 * One axis's running totals and forecast. `apply` takes entries into memory. The fleet's ledger then
 * calls `drain`, `countLate` and perhaps `refresh`, and stores what each returns before the next.
 */
export class AxisLedger {
  private readonly state: AxisCheckpoint;
  private readonly arrivals: ArrivalWatch;
  private readonly dutyRule: CurrentDutyRule;
  private readonly recent = new RecentDuty();
  private readonly condensed: CondensedMarks;
  private readonly throttle = new ForecastThrottle();
  private fold: DutyFold;
  private openHours?: HourlyDuty[];
  private late: Sample[] = [];
  private lateIsNews = false;
  private stale: Period[] = [];
  private marks: Mark[] = [];
  private drag = { hour: 0, count: 0 };

  constructor(
    readonly axis: MonitoredAxis,
    checkpoint: AxisCheckpoint,
    private readonly store: Store,
  ) {
    // Assigning onto a blank keeps one hidden class for all axes. A spread would slow `apply`.
    this.state = Object.assign(blankCheckpoint(axis.id), checkpoint);
    const rating = ratingDigest(this.asLogged());
    if (rating !== checkpoint.rating) {
      Object.assign(this.state, { rating, rolledUpTo: 0, closed: null });
    }
    if (checkpoint.lastSeen === null) {
      this.state.closed = nothingClosed(axis.installedAt ?? null, axis.nominalLoadN ?? null);
    }
    this.dutyRule = new CurrentDutyRule(axis, checkpoint.milestones);
    this.condensed = new CondensedMarks(store, axis.id);
    this.fold = new DutyFold(checkpoint.open);
    this.arrivals = new ArrivalWatch(checkpoint.arrivals ?? { heardAt: lastDutyTsOf(checkpoint) });
  }

  /** The totals or the forecast are out of date in a way that only `refresh` can mend. */
  get needsRefresh(): boolean {
    const { closed, hasNews, lastSeen } = this.state;
    return (closed === null || hasNews) && lastSeen !== null;
  }

  /** Whether the clock has left the hour of its forecast, in either direction. */
  isOutOfStep(hour: number): boolean {
    const { lastSeen, forecastAt = 0 } = this.state;
    return lastSeen !== null && (forecastAt < hour || forecastAt > forecastTime(lastSeen, hour));
  }

  /** Whether it has a reading, an event or a late sample that should be forecast at once. */
  get isUrgent(): boolean {
    return this.lateIsNews || this.state.hasNews;
  }

  get lessons(): readonly Lesson[] {
    return this.state.lessons;
  }

  get hasLate(): boolean {
    return this.late.length > 0 || this.stale.length > 0;
  }

  /** How far its sender's clock is known to be behind. */
  get lagMs(): number {
    return this.arrivals.lagMs;
  }

  apply(entry: LogEntry, now: number): void {
    const { state } = this;
    const { records = [], receivedAt, fingerprint } = entry;
    if (fingerprint !== undefined && this.isSecondCopy(fingerprint, records[0]?.ts ?? 0)) return;
    this.arrivals.take(records, receivedAt ?? now, receivedAt !== undefined);
    if (entry.void) this.addMark(markOfVoid(entry.void));
    for (const record of records) {
      if (state.lastSeen === null || record.ts > state.lastSeen) state.lastSeen = record.ts;
      if (record.ts < state.rolledUpTo) state.rolledUpTo = startOfDay(record.ts);
      if (hasMark(record)) this.addMark(markOf(record));
      if (record.drag_torque_nm != null && !carriesDuty(record)) this.noteDrag(record.ts);
      const sample = sampleOf(record);
      if (sample && !this.fold.add(sample, this.dutyRule.rule)) this.addLate(sample);
    }
  }

  /** A trace that is delivered again has a new time of receipt, and would confirm itself. */
  private isSecondCopy(fingerprint: string, ts: number): boolean {
    const { stampedTraces = [] } = this.state;
    const first = stampedTraces.find(([known]) => known === fingerprint);
    if (first) return first[1] !== ts;
    this.state.stampedTraces = [...stampedTraces.slice(1 - TRACES_REMEMBERED), [fingerprint, ts]];
    return false;
  }

  private addLate(sample: Sample): void {
    if (this.late.length === 0) this.lateIsNews = this.throttle.allows('late');
    this.late.push(sample);
  }

  private noteNews(kind: News): void {
    this.state.hasNews ||= this.throttle.allows(kind);
  }

  /** The first few drag readings of an hour are forecast at once, as backlash readings are. */
  private noteDrag(ts: number): void {
    const hour = startOfHour(ts);
    this.drag = { hour, count: hour === this.drag.hour ? this.drag.count + 1 : 1 };
    if (this.drag.count <= MOST_DRAG_READINGS_AN_HOUR) this.noteNews('drag');
  }

  private addMark(mark: Mark): void {
    this.marks.push(mark);
    if (!mark.events.includes('replaced') && mark.voids.length === 0) {
      return this.noteNews(mark.events.length > 0 ? 'event' : 'reading');
    }
    const { state, axis } = this;
    state.closed = null;
    state.hasNews = true;
    this.dutyRule.add(mark);
    state.rolledUpTo = Math.min(state.rolledUpTo, startOfDay(mark.ts));
    const spans = [{ from: mark.ts, to: mark.ts }, ...voidsOf(mark.voids, 'duty')];
    // Voiding the newest records may have put `lastSeen` before them.
    const newest = mark.voids.some(({ undone }) => undone) ? Infinity : (state.lastSeen ?? 0);
    for (const { from, to } of spans) {
      // The stretch across its end may already be counted, in an hour up to max_gap later.
      const last = Math.min(to + axis.maxGapMs, newest);
      if (startOfHour(from) <= last) this.stale.push({ from: startOfHour(from), to: last });
    }
  }

  async drain(): Promise<AxisChanges> {
    const { state, axis } = this;
    const { rule } = this.dutyRule;
    const { samples, closedHours, open } = this.fold.drain();
    state.open = open;
    state.milestones = this.dutyRule.milestones;
    this.recent.append(samples, rule);
    if (!this.hasLate) this.recent.trim();
    state.closed &&= extendByHours(
      this.asLogged(),
      state.closed,
      closedHours,
      state.milestones.voids,
    );
    this.openHours = openHours(open, rule);
    const hours = samples.length > 0 ? [...closedHours, ...this.openHours] : [];
    const marks = this.marks.length > 0 ? await this.drainMarks() : [];
    return { id: axis.id, axis, samples, hours, marks };
  }

  private async drainMarks(): Promise<Mark[]> {
    const { state } = this;
    const marks = await mergedWithStored(this.store, this.axis.id, this.marks, state.lastMarkTs);
    this.marks = [];
    this.condensed.forgetFrom(marks[0]?.ts ?? 0);
    state.lastMarkTs = Math.max(state.lastMarkTs ?? 0, marks.at(-1)?.ts ?? 0);
    return marks;
  }

  /** Recomputes the hours that late samples change: from memory if possible, else from the store. */
  private async remake(): Promise<Recomputed & { newest?: HourlyDuty }> {
    const { axis, store, late, stale } = this;
    const { rule } = this.dutyRule;
    const refolded = stale.length === 0 ? this.recent.refold(late) : undefined;
    if (refolded) return { ...refolded, newest: refolded.hours.at(-1) };
    const { samples, hours, newest } = await recomputeHours(store, axis.id, rule, late, stale);
    this.recent.restart(newest, late, rule);
    const stored = await store.hourBefore(axis.id, ALL_TIME.to);
    const remade = hours.at(-1);
    const isNewest = remade && remade.hour >= (stored?.hour ?? 0);
    return { samples, hours, newest: isNewest ? remade : stored };
  }

  async countLate(): Promise<AxisChanges> {
    const { state, axis } = this;
    const { samples, hours, newest } = await this.remake();
    this.late = [];
    this.lateIsNews = false;
    this.stale = [];
    const first = hours[0];
    if (first) state.rolledUpTo = Math.min(state.rolledUpTo, startOfDay(first.hour));
    const openHour = state.open.hour?.hour;
    if (newest?.hour !== openHour || (first && first.hour !== openHour)) state.closed = null;
    state.open = { hour: newest ?? null, tail: [] };
    this.openHours = undefined;
    this.fold = new DutyFold(state.open);
    return { id: axis.id, axis, samples, hours };
  }

  /** Sums the life and forecasts it from the store. */
  async refresh(
    siblings: Siblings,
    now: number,
    { helper, onlyLearning }: Forecasting = {},
  ): Promise<Omit<StoredForecast, 'state'>> {
    const { state, axis } = this;
    if (state.lastSeen === null) return { days: [] };
    const { voids, undone = [] } = state.milestones;
    const { lastSeen } = state;
    // A record that was stamped ahead would hold the forecast's clock there, even once voided.
    if (lastSeen > now && voids.some(({ from, to }) => from <= lastSeen && lastSeen <= to)) {
      const unvoidedTs = (await lastUnvoidedTs(this.store, axis.id, voids)) ?? now;
      if (state.lastSeen === lastSeen) state.lastSeen = unvoidedTs;
    } else if (undone.some(({ to }) => to > lastSeen)) {
      const unvoidedTs = (await lastUnvoidedTs(this.store, axis.id, voids)) ?? 0;
      state.lastSeen = Math.max(state.lastSeen, unvoidedTs);
    }
    state.arrivals = this.arrivals.state;
    const present = axisAt(this.asLogged(), now);
    const experience = siblings.experienceFor(present);
    const asOf = forecastTime(state.lastSeen, now);
    const job = { axis, state, asOf, screw: present.screwName, onlyLearning };
    const made =
      (await helper?.forecast(job, experience)) ??
      (await forecastStored(this.store, job, experience, this.condensed));
    Object.assign(state, made.state);
    return made;
  }

  /** The axis with each change of screw at its logged replacement. */
  asLogged(): MonitoredAxis {
    const { axis, state } = this;
    return axis.earlierScrews ? asLogged(axis, standingReplacements(state.milestones)) : axis;
  }

  private lifeStart(asOf: number): number | null {
    return lifeStart(this.axis, standingReplacements(this.state.milestones), asOf);
  }

  private totalsWith(hours: readonly HourlyDuty[]): AxisCheckpoint['duty'] {
    const { state } = this;
    if (state.lastSeen === null) return null;
    if (state.closed?.start !== this.lifeStart(checkpointTime(state))) state.closed = null;
    if (!state.closed) return state.duty;
    const axis = this.asLogged();
    const life = extendByHours(axis, state.closed, hours, state.milestones.voids);
    return totalsOf(axisAt(axis, checkpointTime(state)), life);
  }

  private signalsAfter(hours: readonly HourlyDuty[]): Pick<AxisCheckpoint, 'faults' | 'arrivals'> {
    const arrivals = this.arrivals.state;
    const faults = [...faultsAfter(hours.at(-1)), ...(arrivals.clock ? [arrivals.clock] : [])];
    return { faults: unvoided(faults, this.state.milestones.voids), arrivals };
  }

  /** The totals with what has been applied since the last flush. */
  preview(): Pick<AxisCheckpoint, 'duty' | 'lastSeen' | 'open' | 'faults' | 'arrivals'> {
    this.state.milestones = this.dutyRule.milestones;
    const hours = this.fold.peek(this.dutyRule.rule);
    const open = { hour: hours.at(-1) ?? null, tail: [] };
    const { lastSeen } = this.state;
    return { duty: this.totalsWith(hours), lastSeen, open, ...this.signalsAfter(hours) };
  }

  /** Valid after `drain` and `countLate`. */
  checkpoint(): AxisCheckpoint {
    const { state } = this;
    const hours = this.openHours ?? openHours(state.open, this.dutyRule.rule);
    state.duty = this.totalsWith(hours);
    Object.assign(state, this.signalsAfter(hours));
    this.openHours = undefined;
    return { ...state };
  }
}
