import { groupBy, type MonitoredAxis } from '#libs/duty';
import { messageOf } from '#libs/errors';
import { axisNamed, unownedHistory, unownedOf, type Fleet } from '#libs/fleet';
import { Reassigned, type Checkpoints, type LogEntry, type LogReader } from '#libs/log';
import type { Store } from '#libs/store';
import { Decoded } from '#libs/telemetry';
import { AxisLedger } from './axis/axis-ledger.js';
import { CheckpointWriter } from './checkpoints/checkpoint-writer.js';
import { blankCheckpoint, checkFits, type AxisCheckpoint } from './checkpoints/checkpoint.js';
import type { LedgerContext } from './context.js';
import type { ForecastSchedule } from './forecast-schedule.js';
import { checkedEntry, HeldEntries } from './faults/held-entries.js';
import { Isolation } from './faults/isolation.js';
import { recoverCheckpoint } from './checkpoints/recover-checkpoint.js';
import { adoptHistory, stampOf } from './history/adoption.js';
import { withFormerAlerts } from './history/former-alerts.js';

const RETRY_MS = 300_000;
const LOOK_AT_FORMER_IDS_MS = 2000;
const MOST_UNOWNED_TOLD = 100;

const ownCopy = (entry: LogEntry): LogEntry => ({ ...entry, records: entry.records?.slice() });
const isPlain = (entry: LogEntry) => !entry.void && entry.fingerprint === undefined;

/** Records join the last entry where they can, since an entry for each takes more memory than they do. */
function addEntry(entries: LogEntry[], entry: LogEntry): void {
  const last = entries.at(-1);
  if (last?.records && isPlain(last) && isPlain(entry) && last.imported === entry.imported) {
    for (const record of entry.records ?? []) last.records.push(record);
    last.receivedAt = entry.receivedAt ?? last.receivedAt;
  } else entries.push(ownCopy(entry));
}

/**
 * Where each entry goes: to its axis's ledger, or to be held. An axis that fails loses its ledger,
 * and is given a new one from its stored history at once, and then every few minutes.
 */
export class OwnedAxes {
  readonly ledgers = new Map<string, AxisLedger>();
  /** The ledgers that differ from their saved checkpoint, with the log's entries since that. */
  readonly changed = new Map<AxisLedger, LogEntry[]>();
  /** Those of `changed` that have more than samples in order, which cannot be shown unstored. */
  readonly urgent = new Set<AxisLedger>();
  readonly held: HeldEntries;
  readonly writer: CheckpointWriter;
  readonly isolation: Isolation;
  private readonly retryAt = new Map<MonitoredAxis, number>();
  private readonly failedAt = new Map<string, number>();
  private checkpoints: Checkpoints<AxisCheckpoint> = new Map();
  /** The former ids that another reader owns, each with its stamp when this one opened. */
  private readonly elsewhere = new Map<string, string>();
  private lookedAt = -Infinity;
  private withHistory = new Set<string>();
  /** What can be neither counted nor held, until the ledger passes it on. */
  refused: Decoded;

  constructor(
    private readonly fleet: Fleet,
    private readonly reader: LogReader<AxisCheckpoint>,
    private readonly store: Store,
    private readonly schedule: ForecastSchedule,
    private readonly context: LedgerContext,
  ) {
    this.refused = new Decoded(context.now());
    this.isolation = new Isolation(store, (id, error) => this.setAside(id, error));
    const isKnown = (id: string) => !!axisNamed(fleet, id) || this.withHistory.has(id);
    this.held = new HeldEntries(
      store,
      context,
      (id) => reader.owns(id),
      isKnown,
      reader.passOn?.bind(reader),
    );
    this.writer = new CheckpointWriter(
      reader,
      this.isolation,
      store.keepsCharts,
      fleet.stops,
      context.now,
      {
        isBehind: (id) => this.held.isReplaying(id) || !!this.ledgers.get(id)?.needsRefresh,
        isUnsettled: (id) => schedule.has(id),
      },
    );
  }

  async open(checkpoints: Checkpoints<AxisCheckpoint>): Promise<void> {
    this.checkpoints = checkpoints;
    for (const [id, axis] of this.fleet.formerIds ?? []) {
      if (this.reader.owns(axis.id) && !this.reader.owns(id))
        this.elsewhere.set(id, stampOf(id, checkpoints));
    }
    this.withHistory = new Set(await this.store.axes());
    const isUnlisted = (id: string) => !this.fleet.axes.has(id) && this.reader.owns(id);
    const onRecord = new Set([...this.withHistory, ...((await this.store.chartedAxes?.()) ?? [])]);
    this.writer.charts?.start(this.fleet.currency, [...onRecord].filter(isUnlisted));
    const unowned = unownedOf(this.fleet, this.withHistory).filter((id) => this.reader.owns(id));
    for (const id of unowned.slice(0, MOST_UNOWNED_TOLD)) this.context.warn(id, unownedHistory(id));
    await this.held.recount();
    for (const [id, axis] of this.fleet.formerIds ?? []) {
      if (!this.reader.owns(axis.id)) this.held.replay(id);
    }
    const starts = new Map<MonitoredAxis, AxisCheckpoint | undefined>();
    const renamed: string[] = [];
    for (const axis of this.fleet.axes.values()) {
      if (!this.reader.owns(axis.id)) continue;
      const own = checkpoints.get(axis.id) ?? blankCheckpoint(axis.id);
      const hasHistory = this.withHistory.has(axis.id);
      checkFits(own, hasHistory);
      const formers = axis.formerIds?.flatMap((id) => checkpoints.get(id) ?? []);
      const checkpoint = formers ? withFormerAlerts(axis, own, formers, this.context.now()) : own;
      if (checkpoint !== own) renamed.push(axis.id);
      this.writer.add(axis, checkpoint);
      const isLost = checkpoint.lastSeen === null && hasHistory;
      starts.set(axis, isLost || checkpoint.setAside ? undefined : checkpoint);
    }
    // Copying history takes a while, in which the API would show the alerts that the id last had.
    if (renamed.length > 0) await this.reader.holding(() => this.writer.save(renamed));
    for (const [axis, checkpoint] of starts) await this.begin(axis, checkpoint);
  }

  /** Takes in what is stored under former ids, if there is any that it has not. */
  private async adopt(axis: MonitoredAxis): Promise<AxisCheckpoint | undefined> {
    const last = this.writer.last(axis.id);
    const former = axis.formerIds?.filter((id) => this.withHistory.has(id)) ?? [];
    const adopted = former.map((id) => stampOf(id, this.checkpoints));
    const fresh = former.filter((_, index) => !last?.adopted?.includes(adopted[index] ?? ''));
    if (fresh.length === 0) return undefined;
    for (const id of fresh) await adoptHistory(this.store, axis, id);
    const recovered = await recoverCheckpoint(this.store, axis.id, last);
    return { ...recovered, adopted, stampedTraces: last?.stampedTraces };
  }

  /** A forecaster that has the old fleet file may go on storing under a former id for a while. */
  private watchFormerIds(): void {
    const now = this.context.elapsed();
    if (now - this.lookedAt < LOOK_AT_FORMER_IDS_MS) return;
    this.lookedAt = now;
    for (const [id, stamp] of this.elsewhere) {
      if (stampOf(id, this.checkpoints) !== stamp) throw new Reassigned();
    }
  }

  /** Gives an axis a ledger, from its checkpoint or else from the store. */
  private async begin(axis: MonitoredAxis, checkpoint?: AxisCheckpoint): Promise<void> {
    const { id } = axis;
    try {
      const from =
        (axis.formerIds && (await this.adopt(axis))) ??
        checkpoint ??
        (await recoverCheckpoint(this.store, id, this.writer.last(id)));
      const ledger = new AxisLedger(axis, from, this.store);
      this.ledgers.set(id, ledger);
      for (const own of [...(axis.formerIds ?? []), id]) this.held.replay(own);
      // The fleet file or the models may have changed since the last forecast.
      if (from.lastSeen !== null || !checkpoint) this.schedule.add(id, ledger.needsRefresh);
    } catch (error) {
      this.isolation.fail(id, error);
    }
  }

  async retryFailed(): Promise<void> {
    this.watchFormerIds();
    for (const [axis, at] of this.retryAt) {
      if (at > this.context.elapsed()) continue;
      this.retryAt.delete(axis);
      await this.begin(axis);
    }
  }

  private setAside(id: string, error: unknown): void {
    const axis = this.fleet.axes.get(id);
    if (!axis || this.retryAt.has(axis)) return;
    const ledger = this.ledgers.get(id);
    this.ledgers.delete(id);
    for (const own of [...(axis.formerIds ?? []), id]) this.held.abandon(own);
    if (ledger) {
      for (const entry of this.changed.get(ledger) ?? []) this.held.add(entry, this.refused);
      this.changed.delete(ledger);
      this.urgent.delete(ledger);
    }
    const [cause, before] = [messageOf(error).slice(0, 300), this.writer.setAside.get(id)];
    const now = this.context.elapsed();
    const isAgain =
      before !== undefined || now - (this.failedAt.get(id) ?? -Infinity) < 2 * RETRY_MS;
    this.failedAt.set(id, now);
    this.retryAt.set(axis, isAgain ? now + RETRY_MS : now);
    this.writer.noteFault(id, cause);
    if (cause !== before)
      this.context.warn(id, `It is set aside, and its records are held: ${cause}`);
  }

  /** Ends an axis's time aside, once its forecast has been made from all its records. */
  noteSound(id: string): void {
    if (!this.writer.setAside.has(id)) return;
    this.writer.noteFault(id, undefined);
    this.context.warn(id, 'It was made again from its history, and is no longer set aside.');
  }

  /** Takes entries into memory. Those that are `replayed` stay held until they are stored. */
  take(entries: readonly LogEntry[], replayed: boolean): void {
    const [now, latest] = [this.context.now(), this.context.latest()];
    // Each axis's together, since fetching its state from memory takes longer than counting a record.
    const byAxis = groupBy(entries, ({ axis }) => this.fleet.formerIds?.get(axis)?.id ?? axis);
    for (const sent of [...byAxis.values()].flat()) {
      const renamed = this.fleet.formerIds?.get(sent.axis);
      const given = renamed ? { ...sent, axis: renamed.id } : sent;
      const ledger = this.ledgers.get(given.axis);
      if (!ledger) {
        if (renamed && !this.reader.owns(renamed.id)) this.held.passOn(given);
        else if (!replayed) this.hold(given, now);
        continue;
      }
      try {
        const entry = given.unchecked ? checkedEntry(given, ledger.axis, this.refused) : given;
        if (!entry.response) {
          const unsaved = this.changed.get(ledger);
          if (!unsaved) this.changed.set(ledger, replayed ? [] : [ownCopy(entry)]);
          else if (!replayed) addEntry(unsaved, entry);
        }
        this.writer.alerts.apply(entry, now, entry.receivedAt === undefined ? 0 : ledger.lagMs);
        if (entry.response) continue;
        ledger.apply(entry, latest);
        if (ledger.isUrgent) this.urgent.add(ledger);
      } catch (error) {
        this.isolation.fail(given.axis, error);
      }
    }
  }

  private hold(entry: LogEntry, now: number): void {
    const { axis } = entry;
    if (!this.reader.owns(axis)) {
      const reason = 'The entry is not in the partition of its axis.';
      return void this.refused.reject('log', axis, reason, JSON.stringify(entry));
    }
    const isListed = this.fleet.axes.has(axis);
    // An overload is told, and an alert can be answered, even while the axis is set aside.
    if (isListed && !entry.unchecked) this.writer.alerts.apply(entry, now, 0);
    if (isListed && entry.response) return;
    const isNews = !isListed && !this.held.has(axis);
    this.held.add(entry, this.refused);
    if (isNews && this.held.has(axis)) {
      this.context.warn(axis, 'It is not in the fleet file. Its records are held until it is.');
    }
  }
}
