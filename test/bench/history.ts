// Long histories: import, start-up, forecasts and the fleet list, and how the times grow with size.
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { axisId, fleetOf, recordAt } from './load.js';
import { acknowledgementsUnderLoad, slowestAcknowledgement } from './meanwhile.js';
import { inScratch, median, medians, seconds, until, verify } from './measure.js';
import { bytesIn, importFile, serve, setUp } from './product.js';

const HOUR_MS = 3_600_000;
const SHIFT_HOURS = 8;
const RPM = 120;
const YEAR = [1000, 365];

/** One shift every day with a record an hour, and a backlash reading each week. */
async function writeHistory(path: string, axes: number, days: number) {
  const firstDay = Math.floor(Date.now() / (24 * HOUR_MS)) - days;
  function* lines() {
    yield 'ts,axis,rpm,load_n,backlash_mm\n';
    for (let axis = 0; axis < axes; axis++) {
      let text = '';
      for (let day = 0; day < days; day++) {
        const wear =
          0.03 + ((0.5 + (axis % 7) / 10) * day) / 4000 + 0.002 * Math.sin(day * day + axis);
        for (let hour = 0; hour <= SHIFT_HOURS; hour++) {
          const ts = ((firstDay + day) * 24 + 6 + hour) * HOUR_MS;
          const backlash = hour === 0 && day % 7 === 0 ? wear.toFixed(4) : '';
          text += `${ts},${axisId(axis)},${RPM},${recordAt(0, axis, day * 9 + hour).load_n},${backlash}\n`;
        }
      }
      yield text;
    }
  }
  await pipeline(lines, createWriteStream(path));
}

/** Starts the service, which forecasts every axis anew, while one gateway goes on sending. */
async function restart(args: string[], axes: number, days: number, checkout?: string) {
  let service, forecasts;
  const ready = await seconds(async () => (service = await serve(args, checkout)));
  const areNew = async () => (await service.metrics()).forecasts_total >= axes;
  const slowest = await slowestAcknowledgement(service, async () => {
    forecasts = await seconds(() => until('all forecasts are new', areNew, 100));
  });
  const lists = [];
  for (let n = 0; n < 9; n++) lists.push(await seconds(() => service.axes()));
  verify('revolutions', await service.revolutions(), axes * days * SHIFT_HOURS * 60 * RPM);
  verify('forecasts', (await service.axes()).filter(({ forecast }) => forecast).length, axes);
  await service.stop();
  return {
    ready_s: ready,
    all_forecasts_s: forecasts,
    slowest_acknowledgement_s: slowest,
    fleet_list_s: median(lists),
  };
}

/** One round of one build, from an empty folder. */
const plantWith = ([axes, days]: number[], checkout?: string) =>
  inScratch(async (folder) => {
    const args = setUp(folder, fleetOf(axes, 'max_gap: 2 h, backlash_limit: 0.2 mm'));
    const file = join(folder, 'history.csv');
    await writeHistory(file, axes, days);
    let peakMib = 0;
    const took = await seconds(async () => (peakMib = await importFile(args, file, checkout)));
    const isYear = axes === YEAR[0] && days === YEAR[1];
    return {
      import_s: took,
      import_peak_mib: peakMib,
      bytes_per_hour: bytesIn(folder) / (axes * days * (SHIFT_HOURS + 1)),
      ...(await restart(args, axes, days, checkout)),
      ...(isYear && (await acknowledgementsUnderLoad(folder, args, checkout))),
    };
  });

/** `against` is another built checkout, which takes its turn in each round. */
export async function history(rounds: number, tell: (text: string) => void, against?: string) {
  const plants = {
    tenth_of_the_axes: () => plantWith([100, 365]),
    tenth_of_the_days: () => plantWith([1000, 36]),
    year: () => plantWith(YEAR),
    ...(against && { other_build: () => plantWith(YEAR, against) }),
  };
  const runs = {};
  for (let round = 1; round <= rounds; round++) {
    for (const [name, run] of Object.entries(plants)) {
      (runs[name] ??= []).push(await run());
      tell(`${name}, round ${round}: ${JSON.stringify(runs[name].at(-1))}`);
    }
  }
  const year = medians(runs.year);
  const ratiosTo = (name: string) =>
    Object.fromEntries(
      Object.entries(medians(runs[name])).map(([key, value]) => [key, year[key] / value]),
    );
  return {
    year,
    ten_times_the_axes: ratiosTo('tenth_of_the_axes'),
    ten_times_the_history: ratiosTo('tenth_of_the_days'),
    ...(against && {
      other_build: medians(runs.other_build),
      year_vs_other_build: ratiosTo('other_build'),
    }),
  };
}
