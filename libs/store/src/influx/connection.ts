import { HttpError, InfluxDB, setLogger, type WriteApi } from '@influxdata/influxdb-client';
import { InputError, messageOf, OutageError, untilDone } from '#libs/errors';
import type { TimeRange } from '../store.js';

export interface InfluxSettings {
  url: string;
  database: string;
  /** For InfluxDB 2 and 3. */
  token?: string;
  org?: string;
  /** For InfluxDB 1. */
  username?: string;
  password?: string;
  /** Nothing is to be created or altered. */
  readOnly?: boolean;
  /** Is told what should be changed on the server, although the store can go on. */
  warn?: (message: string) => void;
}

export interface Series {
  tags?: Record<string, string>;
  columns: string[];
  values: unknown[][];
  partial?: boolean;
}

interface Answer {
  error?: string;
  results?: Array<{ error?: string; series?: Series[]; partial?: boolean }>;
}

/** The server will never take these lines. It may have taken others of the same write. */
export class RefusedWrite extends InputError {
  constructor(readonly reason: string) {
    super(`InfluxDB refuses a write: ${reason}`);
  }

  get beyondPolicy(): boolean {
    return /(beyond|outside) retention policy/.test(this.reason);
  }
}

/** The retention policy of what expires. All else is in the database's default one. */
export const RAW_POLICY = 'raw';

const TIMEOUT_MS = 20_000;
// InfluxDB 3 takes 10 MiB, and 1 takes 25 MB. A proxy may take less, and then answers 413.
const BYTES_A_REQUEST = 2 * 2 ** 20;
const WARNING_PERIOD_MS = 3_600_000;

// Its failures reach us as errors, and it would also print them, outside our log.
setLogger({ error() {}, warn() {} });

export const during = ({ from, to }: TimeRange) => `time >= ${from}ms AND time < ${to}ms`;

export const literal = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;
export const identifier = (text: string): string => `"${text.replace(/[\\"]/g, '\\$&')}"`;

const outage = (cause: unknown) =>
  cause instanceof OutageError ? cause : new OutageError(`InfluxDB: ${messageOf(cause)}`);

/** `/write` and `/query` with InfluxQL, which InfluxDB 1, 2 and 3 all serve. */
export class InfluxConnection {
  // Most answers are short, and packing them costs both sides more than sending them does.
  private readonly headers: Record<string, string> = { 'accept-encoding': 'identity' };
  private readonly client: InfluxDB;
  private readonly url: string;
  private readonly warnedAt = new Map<string, number>();
  private bytesARequest = BYTES_A_REQUEST;

  constructor(readonly settings: InfluxSettings) {
    const { token, username, password = '' } = settings;
    if (token) this.headers.authorization = `Token ${token}`;
    else if (username) {
      this.headers.authorization = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    }
    this.url = settings.url.replace(/\/+$/, '');
    this.client = new InfluxDB({ url: this.url, timeout: TIMEOUT_MS });
  }

  /** Both are 0 if the server does not say. */
  readonly version = untilDone(async () => {
    const { status, headers, text } = await this.request('/ping');
    // The first releases of 3 say it only in the body.
    const said = headers.get('x-influxdb-version') ?? /"version" *: *"([^"]*)"/.exec(text)?.[1];
    // 3 wants the token even here, and a proxy answers for a server that is away.
    if (said === undefined && (status === 401 || status >= 500)) {
      const mend = status === 401 ? '. Check the credentials.' : '';
      throw outage(`${status} ${text.trim().slice(0, 300)}${mend}`);
    }
    const [, major = 0, minor = 0] = /(\d+)(?:\.(\d+))?/.exec(said ?? '') ?? [];
    return { major: Number(major), minor: Number(minor) };
  });

  /** Says one kind of thing at most once an hour, since each write may bring it up again. */
  warn(kind: string, message: string): void {
    const now = performance.now();
    if (now - (this.warnedAt.get(kind) ?? -Infinity) < WARNING_PERIOD_MS) return;
    this.warnedAt.set(kind, now);
    this.settings.warn?.(message);
  }

  async request(path: string, method = 'GET', body?: object) {
    try {
      const response = await fetch(this.url + path, {
        method,
        headers: { ...this.headers, ...(body && { 'content-type': 'application/json' }) },
        body: body && JSON.stringify(body),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      const { ok, status, headers } = response;
      return { ok, status, headers, text: await response.text() };
    } catch (error) {
      throw outage(error);
    }
  }

  async json<Body>(path: string, method = 'GET', body?: object): Promise<Body> {
    const { ok, status, text } = await this.request(path, method, body);
    if (!ok) throw outage(`${status} ${text.trim().slice(0, 300)}`);
    try {
      return JSON.parse(text || '{}') as Body;
    } catch {
      // An answer that broke off, or a proxy's page: no fault of the axis that was asked for.
      throw outage(`an answer is not JSON: ${text.trim().slice(0, 100)}`);
    }
  }

  /** The series of one statement. InfluxDB 3 takes no more than one, up to 3.6. */
  async query(statement: string, policy?: string): Promise<Series[]> {
    const { database } = this.settings;
    const parameters = new URLSearchParams({ db: database, epoch: 'ms', q: statement });
    if (policy) {
      // 3 keeps a policy as a database of its own. It heeds `rp` in a write, but not here.
      if ((await this.version()).major >= 3) parameters.set('db', `${database}/${policy}`);
      else parameters.set('rp', policy);
    }
    const method = /^(SELECT|SHOW)/.test(statement) ? 'GET' : 'POST';
    const answer = await this.json<Answer>(`/query?${parameters.toString()}`, method);
    const { error = answer.error, partial, series = [] } = answer.results?.[0] ?? {};
    if (error) throw outage(error);
    if (partial || series.some((s) => s.partial)) {
      throw outage('an answer was cut short. Set max-row-limit to 0.');
    }
    return series;
  }

  /** Rejects with an `OutageError` at once, or with a `RefusedWrite` once all has been offered. */
  async write(lines: readonly string[], policy?: string): Promise<void> {
    let refusal: RefusedWrite | undefined;
    for (let first = 0; first < lines.length;) {
      const { end, bytes } = this.nextRequest(lines, first);
      try {
        await this.post(lines.slice(first, end), policy);
      } catch (error) {
        const status = error instanceof HttpError ? error.statusCode : 0;
        if (status === 413 && end - first > 1) {
          this.bytesARequest = Math.min(this.bytesARequest, bytes / 2);
          continue;
        }
        const reason = messageOf(error).trim().slice(0, 400);
        if (![400, 413, 422].includes(status) || reason.includes('pending deletion')) {
          throw outage(error);
        }
        // Callers may forgive a point's age, so that must not hide another cause.
        if (!refusal || refusal.beyondPolicy) refusal = new RefusedWrite(reason);
      }
      first = end;
    }
    if (refusal) throw refusal;
  }

  /** As many lines as fit, and at least one. */
  private nextRequest(lines: readonly string[], first: number) {
    let [end, bytes] = [first, 0];
    for (; end < lines.length; end++) {
      const size = Buffer.byteLength(lines[end] ?? '') + 1;
      if (end > first && bytes + size > this.bytesARequest) break;
      bytes += size;
    }
    return { end, bytes };
  }

  private post(lines: string[], policy?: string): Promise<void> {
    const parameters = new URLSearchParams({ db: this.settings.database, precision: 'ms' });
    if (policy) parameters.set('rp', policy);
    // With its own retries or batching, the client resolves although lines were dropped.
    const api: WriteApi = this.client.getWriteApi('', '', 'ms', {
      maxRetries: 0,
      flushInterval: 0,
      batchSize: lines.length + 1,
      maxBatchBytes: Infinity,
      gzipThreshold: Infinity,
      headers: this.headers,
    });
    api.path = `/write?${parameters.toString()}`;
    api.writeRecords(lines);
    return api.close();
  }
}
