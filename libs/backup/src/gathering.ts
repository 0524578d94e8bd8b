import type { AlertState } from '#libs/alerts';
import { groupBy, HOUR_MS, type HourlyDuty } from '#libs/duty';
import type { Log, LogEntry } from '#libs/log';
import { ALL_TIME, type Store, type TimeRange } from '#libs/store';
import { parsed } from '#libs/text';
import type { Piece } from './archive.js';
import { causeOf, readable } from './readable.js';

const HOURS_A_PAGE = 1000;
const VALUES_A_PIECE = 100_000;
const MARKS_A_PIECE = 10_000;
const CHUNKS_A_PAGE = 200;

/** Something that is stored and could not be read. */
export interface Loss {
  axis: string | null;
  what: string;
  range?: TimeRange;
  cause: string;
}

function* runsOf(hours: HourlyDuty[]): Generator<HourlyDuty[]> {
  let run: HourlyDuty[] = [];
  let values = 0;
  for (const hour of hours) {
    run.push(hour);
    values += hour.values;
    if (values < VALUES_A_PIECE && hour !== hours.at(-1)) continue;
    yield run;
    run = [];
    values = 0;
  }
}

/** Gathers all that cannot be computed again, as far as it can be read. It counts nothing itself. */
export class Gathering {
  readonly axes = new Set<string>();
  readonly losses: Loss[] = [];

  constructor(
    private readonly log: Log<{ axis: string; alerts: AlertState }>,
    private readonly store: Store,
    /** Tried if the store cannot say which axes it has. */
    private readonly listed: string[],
  ) {}

  async *pieces(): AsyncGenerator<Piece> {
    for await (const piece of this.inOrderOfFlow()) {
      this.axes.add(piece.id);
      yield piece;
    }
  }

  /** A running service moves records from the log to the hold to history, so none is missed. */
  private async *inOrderOfFlow(): AsyncGenerator<Piece> {
    const { log, store } = this;
    await store.ping();
    yield* this.uncounted(log.uncommitted(), null, 'some uncounted records');
    for (const { axis } of (await this.attempt('the held records', store.holds())) ?? []) {
      yield* this.uncounted(this.held(axis), axis, 'held records');
    }
    const checkpoints = await this.attempt('the alerts', log.checkpoints('latest'));
    for (const id of (await this.attempt('the list of axes', store.axes())) ?? this.listed) {
      yield* this.duty(id);
      yield { id, alerts: checkpoints?.get(id)?.alerts };
      const read = (range: TimeRange) => store.marks(id, range);
      const { rows: marks } = await this.read(id, 'readings and events', read, ALL_TIME, 1);
      for (let first = 0; first < marks.length; first += MARKS_A_PIECE) {
        yield { id, marks: marks.slice(first, first + MARKS_A_PIECE) };
      }
    }
  }

  private attempt<Result>(what: string, work: Promise<Result>): Promise<Result | undefined> {
    return work.catch(
      (error) => void this.losses.push({ axis: null, what, cause: causeOf(error) }),
    );
  }

  private async read<Row>(axis: string, what: string, ...how: Parameters<typeof readable<Row>>) {
    const result = await readable(...how);
    for (const range of result.lost) this.losses.push({ axis, what, range, cause: result.cause });
    return result;
  }

  private async *held(axis: string): AsyncGenerator<LogEntry[]> {
    for (let after: number | undefined = 0; after !== undefined;) {
      const chunks = await this.store.held(axis, after, CHUNKS_A_PAGE);
      for (const { body, records } of chunks) {
        const entries = parsed<LogEntry[]>(body);
        if (entries) yield entries;
        else this.losses.push({ axis, what: `${records} held records`, cause: 'they are damaged' });
      }
      after = chunks[CHUNKS_A_PAGE - 1]?.ts;
    }
  }

  private async *uncounted(runs: AsyncIterable<LogEntry[]>, axis: string | null, what: string) {
    try {
      for await (const run of runs) {
        for (const [id, entries] of groupBy(run, (entry) => entry.axis)) yield { id, entries };
      }
    } catch (error) {
      this.losses.push({ axis, what, cause: causeOf(error) });
    }
  }

  private async samples(id: string, range: TimeRange) {
    const read = (part: TimeRange) => this.store.samples(id, part);
    return (await this.read(id, 'raw records', read, range, HOUR_MS)).rows;
  }

  private async *duty(id: string): AsyncGenerator<Piece> {
    for (let from: number | undefined = 0; from !== undefined;) {
      const rest: TimeRange = { from, to: ALL_TIME.to };
      let page: HourlyDuty[];
      try {
        page = await this.store.hours(id, rest, HOURS_A_PAGE);
        from = page.length === HOURS_A_PAGE ? (page.at(-1)?.hour ?? 0) + HOUR_MS : undefined;
      } catch {
        const read = (range: TimeRange) => this.store.hours(id, range, 2 ** 31 - 1);
        const { rows, lost } = await this.read(id, 'hourly duty', read, rest, HOUR_MS);
        [page, from] = [rows, undefined];
        // A restore makes these hours again from their raw records, if those have not expired.
        for (const range of lost) {
          const records = await this.samples(id, range);
          if (records.length > 0) yield { id, entries: [{ axis: id, records, imported: true }] };
        }
      }
      for (const hours of runsOf(page)) {
        const [first, last] = [hours[0], hours.at(-1)];
        if (!first || !last) continue;
        const samples = await this.samples(id, { from: first.hour, to: last.hour + HOUR_MS });
        // Those that came after the hour was read would be stored without being counted.
        yield { id, hours, samples: samples.filter(({ ts }) => ts <= last.lastTs) };
      }
    }
  }
}
