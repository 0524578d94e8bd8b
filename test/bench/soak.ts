// 20,000 axes at 1 Hz on the embedded service, with readings, and an overload every second.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { axisId, fleetOf, packetOf, publisher, recordAt, revolutionsOf } from './load.js';
import { inScratch, median, percentile, until, verify } from './measure.js';
import { bytesIn, importFile, samplesIn, serve, setUp } from './product.js';

const AXES = Number(process.env.BENCH_SOAK_AXES ?? 20_000);
const SLICES = 10;
const DURATION_S = Number(process.env.BENCH_SOAK_SECONDS ?? 1800);
const SAMPLE_EVERY_S = 5;

const HOUR_MS = 3_600_000;
const WEEK_MS = 168 * HOUR_MS;
const SHIFTED_CLOCK = new URL('../compat/shifted-clock.mjs', import.meta.url);
const WEEKS = 12;
const REVOLUTIONS_A_WEEK = 60_000;
/** Each axis is measured once in this time, which has it forecast at once. */
const READING_EVERY_S = 1800;

const backlashMm = (axis: number, week: number) =>
  Number((0.03 + (0.001 + (axis % 7) / 5000) * week + 0.002 * Math.sin(week + axis)).toFixed(4));

/** The weeks up to `end`, each with an hour of duty and a reading. */
function writePast(path: string, end: number) {
  const lines = ['axis,ts,interval_s,revolutions,load_n,backlash_mm'];
  for (let axis = 0; axis < AXES; axis++) {
    for (let week = 0; week < WEEKS; week++) {
      const ts = end - (WEEKS - 1 - week) * WEEK_MS;
      lines.push([axisId(axis), ts, 3600, REVOLUTIONS_A_WEEK, 700, backlashMm(axis, week)].join());
    }
  }
  writeFileSync(path, lines.join('\n'));
}

/** A ball screw, and another one each second. */
const overloadedAt = (second: number) => (2 * 37 * second + 1) % AXES;

export const soak = (_rounds: number, tell: (text: string) => void) =>
  inScratch(async (folder) => {
    const dueAt = new Map<string, number>();
    const alertSeconds = [];
    const hook = createServer(async (request, response) => {
      const { alert } = await json(request);
      if (alert.kind === 'static_load')
        alertSeconds.push((Date.now() - dueAt.get(alert.axis)) / 1000);
      response.end();
    });
    await once(hook.listen(0, '127.0.0.1'), 'listening');
    const webhook = ['--webhook', `http://127.0.0.1:${hook.address().port}`];
    const args = setUp(folder, fleetOf(AXES, 'backlash_limit: 0.2 mm'));
    writePast(join(folder, 'past.csv'), Date.now() - 2 * HOUR_MS);
    await importFile(args, join(folder, 'past.csv'));
    const bytesBefore = bytesIn(folder);
    // Its clock is set so that an hour turns half-way, when every axis closes one at once.
    const shiftMs = HOUR_MS - ((Date.now() + 500 * DURATION_S) % HOUR_MS);
    const env = { CLOCK_SHIFT_MS: shiftMs, NODE_OPTIONS: `--import=${SHIFTED_CLOCK.href}` };
    const service = await serve([...args, ...webhook], undefined, env);
    const client = await publisher(service.mqttUrl);

    const began = Date.now();
    const start = began + shiftMs;
    const [lags, memory] = [[], []];
    const cpuBefore = service.cpuSeconds();
    const sampler = setInterval(async () => {
      const { records_stored_total: stored, forecasts_total: forecasts } = await service.metrics();
      lags.push(Math.min(DURATION_S, (Date.now() - began) / 1000) - stored / AXES);
      memory.push(service.nowMib());
      if (lags.length % 6 > 0) return;
      const slowest = Math.max(...alertSeconds.slice(-6 * SAMPLE_EVERY_S));
      tell(
        `soak: lag ${lags.at(-1).toFixed(1)} s, ${memory.at(-1).toFixed(0)} MiB, ${forecasts} forecasts, slowest alert ${slowest} s`,
      );
    }, 1000 * SAMPLE_EVERY_S);

    for (let tick = 0; tick < DURATION_S * SLICES; tick++) {
      const [second, first] = [Math.floor(tick / SLICES), ((tick % SLICES) * AXES) / SLICES];
      // Times are taken from when a message was due, so a stalled publisher hides nothing.
      const due = began + (1000 * tick) / SLICES;
      const packets = Array.from({ length: AXES / SLICES }, (_, n) => {
        const record = recordAt(start, first + n, second);
        if ((first + n) % READING_EVERY_S === second % READING_EVERY_S) {
          Object.assign(record, { backlash_mm: backlashMm(first + n, WEEKS) });
        }
        if (first + n !== overloadedAt(second)) return packetOf(first + n, record);
        dueAt.set(axisId(first + n), due);
        return packetOf(first + n, { ...record, load_n: 100_000 });
      });
      await sleep(Math.max(0, due - Date.now()));
      await client.publish(packets);
    }
    clearInterval(sampler);
    const { forecasts_total: forecasts } = await service.metrics();
    await service.stored(AXES * DURATION_S);
    const cpu = service.cpuSeconds() - cpuBefore;
    await until('every alert has come', () => alertSeconds.length >= dueAt.size, 100, 30);
    const peakMib = service.peakMib();
    const revolutions = revolutionsOf(AXES, DURATION_S) + AXES * WEEKS * REVOLUTIONS_A_WEEK;
    verify('revolutions', await service.revolutions(), revolutions);
    const fitted = (await service.axes()).filter(({ forecast }) => forecast?.replace_at);
    verify('axes with a date', fitted.length, AXES);
    client.close();
    await service.stop();
    hook.close();
    verify('stored samples', await samplesIn(folder), AXES * (DURATION_S + WEEKS));
    const fifth = Math.ceil(lags.length / 5);
    return {
      soak: {
        seconds: DURATION_S,
        lag_s_first_fifth: median(lags.slice(0, fifth)),
        lag_s_last_fifth: median(lags.slice(-fifth)),
        lag_s_most: Math.max(...lags),
        alert_s_p50: median(alertSeconds),
        alert_s_p99: percentile(alertSeconds, 0.99),
        forecasts,
        mib_by_fifth: [0, 1, 2, 3, 4].map((n) =>
          Math.max(...memory.slice(n * fifth, (n + 1) * fifth)),
        ),
        peak_mib: peakMib,
        cores: cpu / DURATION_S,
        bytes_per_sample: (bytesIn(folder) - bytesBefore) / (AXES * DURATION_S),
      },
    };
  });
