const LEAST_PAUSE_MS = 250;
/** Totals must reach the API within 5 s. */
const MOST_PAUSE_MS = 2000;
/** Where totals can be shown before they are stored, only the time to recover limits the pause. */
const MOST_PAUSE_WHILE_SHOWN_MS = 30_000;
const MOST_REST_MS = 3000;
const IDLE_POLL_MS = 100;
/** More entries than this between two slices of forecasts mean that ingest needs the time. */
const BUSY_ENTRIES = 200;
/** Kafka gives no more entries until the last are committed, so a lull this long is no calm. */
const BUSY_FOR_MS = MOST_PAUSE_MS + 500;

interface Demand {
  /** So much has been read that it must be stored before more is. */
  backlogged: boolean;
  inRound: boolean;
  canShow: boolean;
}

/** Shares the forecaster's time between storing and forecasting. Times are in ms. */
export class Pace {
  private roundCost = 0;
  private lastRoundCost = 0;
  private roundEntries = 0;
  private lastRoundEntries = 0;
  private committedAt = -Infinity;
  private heardAt = 0;
  private forecastAt = 0;
  private entriesSinceForecast = 0;
  private forecastCost = 0;
  private busyUntil = -Infinity;

  heard(entries: number, now: number): void {
    if (entries > 0) this.heardAt = now;
    this.entriesSinceForecast += entries;
    this.roundEntries += entries;
    if (entries > 0 && this.entriesSinceForecast > BUSY_ENTRIES) this.busyUntil = now + BUSY_FOR_MS;
  }

  ingestIsBusy(now: number): boolean {
    return now < this.busyUntil;
  }

  /** Storing costs about the same for few records as for many, so the slower it is, the less often it runs. */
  shouldStore({ backlogged, inRound, canShow }: Demand, now: number): boolean {
    const most = canShow ? MOST_PAUSE_WHILE_SHOWN_MS : MOST_PAUSE_MS;
    const pause = Math.min(most, Math.max(LEAST_PAUSE_MS, 8 * this.lastRoundCost));
    const quietFor = this.heardAt > this.committedAt ? now - this.heardAt : 0;
    const share = Math.min(1, this.roundEntries / (this.lastRoundEntries || 1));
    const burstIsOver = quietFor > 50 + Math.min(1500, 2 * share * this.lastRoundCost);
    return backlogged || inRound || burstIsOver || now - this.committedAt >= pause;
  }

  stored(cost: number, committed: boolean, now: number): void {
    this.roundCost += cost;
    if (!committed) return;
    [this.lastRoundCost, this.roundCost] = [this.roundCost, 0];
    [this.lastRoundEntries, this.roundEntries] = [this.roundEntries, 0];
    this.committedAt = now;
  }

  /** How long until the next slice of forecasts: no time, unless there were none or ingest is busy. */
  untilForecast(now: number): number {
    const rest = this.ingestIsBusy(now) ? Math.min(MOST_REST_MS, 5 * this.forecastCost) : 0;
    return Math.max(0, this.forecastAt + rest - now);
  }

  forecast(count: number, cost: number, now: number): void {
    this.forecastAt = now + (count > 0 ? 0 : IDLE_POLL_MS);
    this.forecastCost = cost;
    this.entriesSinceForecast = 0;
  }
}
