import { DAY_MS, HOUR_MS, isoTime, isRetired, type MonitoredAxis } from '#libs/duty';
import {
  ALERT_KINDS,
  SEVERITIES,
  type Alert,
  type AlertKind,
  type AlertResponse,
  type Finding,
} from './alert.js';
import { CONDITION_RULES, type Condition } from './condition-rules.js';
import type { AxisDetails, ClearReason, Notification } from './notification.js';
import { GUESSED_TITLE, overloadFinding } from './overload-findings.js';
import { overloadLimits, type Overload } from './overload-watch.js';

interface LiveAlert {
  alert: Alert;
  /** True once it has been put in the outbox, or if it should never be sent. */
  told: boolean;
  /** The channels and recipients that have taken a message about it. */
  heardBy?: readonly string[];
  /** For an overload: the worst value, and the last sample that came near the limit. */
  peak?: number;
  nearTs?: number;
}

/** An axis's alerts as they are saved. It is never changed in place. */
export interface AlertState {
  live: readonly LiveAlert[];
  cleared: readonly Alert[];
  outbox: readonly Notification[];
  lifeStart: number | null;
  /** The axis's latest records came from a file. */
  imported: boolean;
  /** The axis has been sending live, so a silence is worth a notification. */
  streaming: boolean;
  /** Digests of the states, saved under other ids of the axis, that have gone into this one. */
  takenOver?: readonly string[];
}

export const NO_ALERTS: AlertState = {
  live: [],
  cleared: [],
  outbox: [],
  lifeStart: null,
  imported: false,
  streaming: false,
};

/** An overload clears after this long with no sample near its limit. */
const CALM_MS = DAY_MS;
/** Alerts from an imported file are sent only if its newest record is this recent. */
const IMPORT_IS_NEWS_MS = 7 * DAY_MS;
const OUTLAST_A_PART: AlertKind[] = ['telemetry_silent', 'signal_fault', 'self_locking'];
const MOST_CLEARED = 5;
const MOST_IN_OUTBOX = 50;

const RULES = Object.entries(CONDITION_RULES).map(([kind, rule]) => ({
  kind: kind as AlertKind,
  rule,
}));

const rankOf = (kind: AlertKind, { severity = ALERT_KINDS[kind].severity }: Finding) =>
  SEVERITIES.indexOf(severity);

const distinct = <Item extends { id: string }>(items: readonly Item[]) =>
  items.filter(({ id }, index) => items.findIndex((other) => other.id === id) === index);

/** The life cycle of one axis's alerts: at most one live alert of each kind. */
export class AxisAlerts {
  private readonly limits: Record<Overload, number>;
  /** Someone has repaired something, so the next review clears alerts without hysteresis. */
  private mended = false;

  constructor(
    private readonly axis: MonitoredAxis,
    public state: AlertState,
    private readonly newId: () => string,
    /** Whether the outbox also gets word of alerts that clear. */
    private readonly tellsCleared = false,
  ) {
    this.limits = overloadLimits(axis);
  }

  private change(changes: Partial<AlertState>): void {
    this.state = { ...this.state, ...changes };
  }

  private liveOf(kind: AlertKind): LiveAlert | undefined {
    return this.state.live.find(({ alert }) => alert.kind === kind);
  }

  private amend(old: LiveAlert, changes: Partial<LiveAlert>, ofAlert?: Partial<Alert>): void {
    const amended = { ...old, ...changes, alert: { ...old.alert, ...ofAlert } };
    this.change({ live: this.state.live.map((live) => (live === old ? amended : live)) });
  }

  private raise(kind: AlertKind, finding: Finding, now: number, more: Partial<LiveAlert>): void {
    const alert: Alert = {
      id: this.newId(),
      axis: this.axis.id,
      kind,
      ...ALERT_KINDS[kind],
      ...finding,
      raised_at: isoTime(now),
      acknowledged_at: null,
      acknowledged_by: null,
      snoozed_until: null,
      cleared_at: null,
    };
    this.change({ live: [...this.state.live, { alert, told: false, ...more }] });
  }

  private clear(old: LiveAlert, now: number, reason: ClearReason = 'ended'): void {
    const { live, cleared, outbox } = this.state;
    const alert = { ...old.alert, cleared_at: isoTime(now) };
    this.change({
      live: live.filter((other) => other !== old),
      cleared: [alert, ...cleared].slice(0, MOST_CLEARED),
    });
    const { heardBy = [] } = old;
    const mayBeHeardOf = heardBy.length > 0 || outbox.some((sent) => sent.alert.id === alert.id);
    if (this.tellsCleared && mayBeHeardOf) {
      this.send({ id: `${alert.id}-cleared`, alert, cleared: { reason, heardBy } });
    }
  }

  private send(message: Omit<Notification, 'delivered'>): void {
    const outbox = [...this.state.outbox, { ...message, delivered: [] }];
    this.change({ outbox: outbox.slice(-MOST_IN_OUTBOX) });
  }

  /** Notes what kind of log entry has come. Call it before the entry's samples are checked. */
  arrive({ imported, mends }: { imported: boolean; mends: boolean }): void {
    if (imported !== this.state.imported) this.change({ imported });
    this.mended ||= mends;
  }

  /** A sample came near a limit, or went over it. */
  near(kind: Overload, value: number, stamp: number, now: number, guessed = false): void {
    // It cannot have happened after it arrived, whatever its sender's clock says.
    const ts = Math.min(stamp, now);
    const old = this.state.imported && ts < now - CALM_MS;
    if (old || isRetired(this.axis, now) || stamp < (this.state.lifeStart ?? 0)) return;
    const limit = this.limits[kind];
    const live = this.liveOf(kind);
    const finding = () => overloadFinding(kind, value, limit, ts, guessed);
    // A warning on an estimate must not stand in the way of the real alert.
    const borneOut = live?.alert.title === GUESSED_TITLE && !guessed && value > limit;
    if (borneOut) this.clear(live, now, 'superseded');
    if (!live || borneOut) {
      if (value <= limit) return;
      this.raise(kind, finding(), now, { peak: value, nearTs: ts });
      this.enqueueDue(now);
    } else if (value > 1.02 * (live.peak ?? 0)) {
      const nearTs = Math.max(ts, live.nearTs ?? 0);
      this.amend(live, { peak: value, nearTs }, finding());
    } else if (ts > (live.nearTs ?? 0) + 60_000) {
      this.amend(live, { nearTs: ts });
    }
  }

  respond(response: AlertResponse): void {
    const live = this.state.live.find(({ alert }) => alert.id === response.id);
    if (!live) return;
    if (response.action === 'snooze')
      this.amend(live, {}, { snoozed_until: isoTime(response.until) });
    else if (live.alert.acknowledged_at === null || (response.by && !live.alert.acknowledged_by)) {
      const by = response.by ?? null;
      this.amend(live, {}, { acknowledged_at: isoTime(response.at), acknowledged_by: by });
    }
  }

  /** Raises, keeps or clears each alert by the axis's present condition. */
  review(condition: Condition, lifeStart: number | null): void {
    const { now, report, lastDutyTs } = condition;
    if (isRetired(this.axis, now)) {
      for (const live of this.state.live) this.clear(live, now, 'retired');
      return;
    }
    if (lifeStart !== this.state.lifeStart) this.beginLife(lifeStart, now);
    const lastSeen = report.last_seen === null ? now : Date.parse(report.last_seen);

    for (const { kind, rule } of RULES) {
      const superseded = kind === 'replacement_due' && this.liveOf('limit_reached');
      const live = this.liveOf(kind);
      const verdict = superseded ? null : rule(condition, live?.alert);
      if (verdict === null || verdict === 'near') {
        if (live && (verdict === null || this.mended))
          this.clear(live, now, superseded ? 'superseded' : 'ended');
      } else if (!live) {
        this.raise(kind, verdict, now, {
          told: kind === 'telemetry_silent' && !this.state.streaming,
        });
      } else if (!verdict.title && live.alert.title !== ALERT_KINDS[kind].title) {
        // An alert that only asked for a measurement is now confirmed, so it is raised afresh.
        this.clear(live, now, 'superseded');
        this.raise(kind, verdict, now, {});
      } else if (rankOf(kind, verdict) !== rankOf(kind, live.alert)) {
        // Who is told depends on the severity, so it never changes under one id.
        const isWorse = rankOf(kind, verdict) > rankOf(kind, live.alert);
        this.clear(live, now, isWorse ? 'superseded' : 'ended');
        this.raise(kind, verdict, now, {});
      } else if (verdict.message !== live.alert.message || verdict.cause !== live.alert.cause) {
        // The title stays, or a call for a part that was doubted for a while would be sent twice.
        this.amend(live, {}, { ...verdict, title: live.alert.title });
      }
    }
    for (const kind of Object.keys(this.limits) as Overload[]) {
      const live = this.liveOf(kind);
      if (!live) continue;
      // Only later telemetry can show that an overload has ended. Silence and hand readings cannot.
      const watchedTo = kind === 'temperature' ? Math.min(lastSeen, now) : (lastDutyTs ?? 0);
      const calm =
        watchedTo - (live.nearTs ?? 0) > CALM_MS &&
        now - Date.parse(live.alert.raised_at) > HOUR_MS;
      if (calm || (live.peak ?? 0) <= this.limits[kind]) this.clear(live, now);
    }
    this.mended = false;

    const fresh = lastDutyTs !== null && now - lastDutyTs <= this.axis.staleAfterMs;
    const streaming = fresh && (this.state.streaming || !this.state.imported);
    if (streaming !== this.state.streaming) this.change({ streaming });
    if (!this.state.imported || now - lastSeen < IMPORT_IS_NEWS_MS) this.enqueueDue(now);
  }

  private beginLife(lifeStart: number | null, now: number): void {
    // A start that moves back is a replacement that has been voided.
    const reason = (lifeStart ?? 0) > (this.state.lifeStart ?? 0) ? 'replaced' : 'ended';
    for (const live of this.state.live) {
      const lasting = OUTLAST_A_PART.includes(live.alert.kind);
      // A replacement that is recorded late must not clear an overload of the new part.
      if (!lasting && (live.nearTs ?? 0) < (lifeStart ?? Infinity)) this.clear(live, now, reason);
    }
    this.change({ lifeStart });
  }

  /** Takes in alerts that were kept under another id. One of a kind that is live is superseded. */
  takeOver(other: AlertState, now: number): void {
    const renamed = (alert: Alert) => ({ ...alert, axis: this.axis.id });
    const own = this.state;
    const cleared = distinct([...own.cleared, ...other.cleared.map(renamed)]).sort((a, b) =>
      (b.cleared_at ?? '').localeCompare(a.cleared_at ?? ''),
    );
    const waiting = other.outbox.map((one) => ({ ...one, alert: renamed(one.alert) }));
    const lifeStart =
      (other.lifeStart ?? -Infinity) > (own.lifeStart ?? -Infinity)
        ? other.lifeStart
        : own.lifeStart;
    const stands = ({ alert }: LiveAlert) => !cleared.some(({ id }) => id === alert.id);
    this.change({
      live: [],
      cleared: cleared.slice(0, MOST_CLEARED),
      outbox: distinct([...own.outbox, ...waiting]).slice(-MOST_IN_OUTBOX),
      lifeStart,
    });
    const seen = new Set<string>();
    for (const state of [own, other]) {
      // The replacement may have been recorded under the other id alone.
      const replacedAt = state.lifeStart === lifeStart ? 0 : (lifeStart ?? 0);
      for (const one of state.live.filter(stands)) {
        const live = { ...one, alert: renamed(one.alert) };
        const { id, kind, raised_at, acknowledged_at, acknowledged_by } = live.alert;
        const rival = this.liveOf(kind);
        if (seen.has(id)) {
          if (rival?.alert.id === id && rival.alert.acknowledged_at === null)
            this.amend(rival, {}, { acknowledged_at, acknowledged_by });
        } else if (
          !OUTLAST_A_PART.includes(kind) &&
          (live.nearTs ?? Date.parse(raised_at)) < replacedAt
        ) {
          this.clear(live, now, 'replaced');
        } else if (rival) this.clear(live, now, 'superseded');
        else this.change({ live: [...this.state.live, live] });
        seen.add(id);
      }
    }
  }

  /** Puts new alerts in the outbox, and unacknowledged ones whose snooze has ended. */
  private enqueueDue(now: number): void {
    for (const live of this.state.live) {
      const { id, snoozed_until: until, acknowledged_at: acknowledged } = live.alert;
      if (until === null ? live.told : Date.parse(until) > now) continue;
      if (acknowledged === null)
        this.send({ id: until === null ? id : `${id}-${Date.parse(until)}`, alert: live.alert });
      this.amend(live, { told: true }, { snoozed_until: null });
    }
  }

  /** Gives their details to the messages that have none yet. */
  describe(details: AxisDetails): void {
    this.change({ outbox: this.state.outbox.map((waiting) => ({ details, ...waiting })) });
  }

  /** Notes who has taken a message about an alert. The alert may have cleared meanwhile. */
  heard(alertId: string, hearer: string): void {
    const add = (heardBy: readonly string[] = []) => [...new Set([...heardBy, hearer])];
    const live = this.state.live.find(({ alert }) => alert.id === alertId);
    if (live) return this.amend(live, { heardBy: add(live.heardBy) });
    const outbox = this.state.outbox.map((waiting) => {
      const { alert, cleared } = waiting;
      if (!cleared || alert.id !== alertId) return waiting;
      return { ...waiting, cleared: { ...cleared, heardBy: add(cleared.heardBy) } };
    });
    this.change({ outbox });
  }

  /** Records a delivery to one channel. With null, removes the notification from the outbox. */
  delivered(id: string, channel: string | null): void {
    const outbox = this.state.outbox.flatMap((waiting) => {
      if (waiting.id !== id) return waiting;
      return channel === null ? [] : { ...waiting, delivered: [...waiting.delivered, channel] };
    });
    this.change({ outbox });
  }
}
