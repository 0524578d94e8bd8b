// How long a gateway waits for its acknowledgement while the service does something heavy.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { axisId, packetOf, packetOn, publisher, recordAt } from './load.js';
import { seconds, until, verify } from './measure.js';
import { importFile, serve } from './product.js';

const IMPORTED = { axes: 100, seconds: 3000 };
const TRACE_ROWS = 1_000_000;

/** One gateway sends a message, waits for it and pauses for 20 ms, as long as `work` lasts. */
export async function slowestAcknowledgement(service, work: () => Promise<unknown>) {
  const client = await publisher(service.mqttUrl);
  let [slowest, done] = [0, false];
  const sending = (async () => {
    for (; !done; await sleep(20)) {
      const took = await seconds(() => client.publish([packetOf(0, { temperature_c: 20 })]));
      slowest = Math.max(slowest, took);
    }
  })();
  await work().finally(() => (done = true));
  await sending;
  client.close();
  return slowest;
}

function writeDenseFile(path: string) {
  const start = Date.now() - 1000 * IMPORTED.seconds;
  const lines = ['axis,ts,rpm,load_n'];
  for (let second = 0; second < IMPORTED.seconds; second++) {
    for (let axis = 1; axis <= IMPORTED.axes; axis++) {
      lines.push([axisId(axis), ...Object.values(recordAt(start, axis, second))].join());
    }
  }
  writeFileSync(path, lines.join('\n'));
}

/** Passes to and fro at 50 mm/s, a row each millisecond, with 20 µm between the encoders. */
function traceText() {
  const lines = ['time_s,motor_position_mm,scale_position_mm,torque_nm'];
  for (let row = 0; row < TRACE_ROWS; row++) {
    const direction = row % 16_000 < 8000 ? 1 : -1;
    const motor = 400 - Math.abs((row % 16_000) - 8000) / 20;
    const scale = motor - 0.01 * direction;
    lines.push(`${row / 1000},${motor.toFixed(3)},${scale.toFixed(3)},${0.8 * direction}`);
  }
  return lines.join('\n');
}

export async function acknowledgementsUnderLoad(folder: string, args: string[], checkout?: string) {
  const file = join(folder, 'dense.csv');
  writeDenseFile(file);
  const trace = packetOn(`screwlife/${axisId(101)}/trace`, traceText());
  const service = await serve(args, checkout);
  const isSettled = async () => (await service.metrics()).forecasts_waiting === 0;
  await until('the forecasts are made', isSettled, 200);
  const during = (work) => slowestAcknowledgement(service, work);
  const report = await during(async () => {
    for (const format of ['html', 'xlsx', 'csv']) {
      const answer = await fetch(`${service.url}/api/v1/reports/fleet-life?format=${format}`);
      verify(`the ${format} report's status`, answer.status, 200);
      await answer.arrayBuffer();
    }
  });
  const imported = await during(() => importFile(args, file, checkout));
  const takesTraces = 'traces_waiting' in (await service.metrics());
  const sender = await publisher(service.mqttUrl);
  const traced = takesTraces && (await during(() => sender.publish([trace])));
  sender.close();
  verify('rejects', (await service.metrics()).rejects_total, 0);
  await service.stop();
  return {
    slowest_during_report_s: report,
    slowest_during_import_s: imported,
    ...(takesTraces && { slowest_during_trace_s: traced }),
  };
}
