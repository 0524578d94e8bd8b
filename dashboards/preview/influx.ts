import type { Ask } from './browser.js';
import type { Series } from './model.js';

export interface Database {
  url: string;
  db: string;
  /** `user:password` on InfluxDB 1, as in Grafana's data source. */
  token?: string;
}

interface Answer {
  error?: string;
  message?: string;
  results?: Array<{ error?: string; series?: Series[] }>;
}

/** Asks InfluxDB the way Grafana's data source does. */
export const askerOf =
  ({ url, db, token }: Database): Ask =>
  async (q) => {
    const response = await fetch(
      `${url.replace(/\/$/, '')}/query?${new URLSearchParams({ db, epoch: 'ms' })}`,
      {
        method: 'POST',
        headers: token ? { authorization: `Token ${token}` } : {},
        body: new URLSearchParams({ q }),
        signal: AbortSignal.timeout(60_000),
      },
    ).catch((error: Error) => {
      throw new Error(`InfluxDB cannot be reached: ${String(error.cause ?? error)}`);
    });
    const { error, message, results = [] } = (await response.json().catch(() => ({}))) as Answer;
    const fault = error ?? message ?? results[0]?.error;
    if (fault || !results[0])
      throw new Error(`InfluxDB answered ${fault ?? response.status} to ${q}`);
    return results[0].series ?? [];
  };
