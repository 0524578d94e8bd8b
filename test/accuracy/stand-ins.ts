import { historyFromRecords, HOUR_MS, type TelemetryRecord } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { backtest, type Trial } from '#libs/prognosis';
import type { Path } from './degradation-paths.js';

const NEW_MM = 0.03;
const LIMIT_MM = 0.15;
/** Every 5 % from 20 to 85 % of life, because as few as three units reach a limit. */
const SHARES = Array.from({ length: 14 }, (_, step) => (20 + 5 * step) / 100);
const DUTY_STEP_HOURS = 8;
const SIBLINGS_FITTED = Date.UTC(2020, 0, 6);
/** Long after the longest path has ended. */
const SUBJECT_FITTED = Date.UTC(2021, 0, 4);

const fleetYaml = (paths: readonly Path[]) => `
screws:
  stand-in: { kind: lead, designation: Tr30x6, nut_length: 60 mm, nut: { material: bronze } }
defaults: { screw: stand-in, backlash_limit: ${LIMIT_MM} mm, max_gap: ${DUTY_STEP_HOURS} h }
axes:
${paths.map(({ unit }) => `  - id: ${unit}`).join('\n')}
`;

/** The path as backlash under steady duty, with the nut replaced after its last reading. */
function recordsOf({ points }: Path, fittedAt: number): TelemetryRecord[] {
  const at = (hours: number) => fittedAt + hours * HOUR_MS;
  const lastHours = points.at(-1)?.hours ?? 0;
  const records: TelemetryRecord[] = points.map(({ hours, worn }) => ({
    ts: at(hours),
    backlash_mm: NEW_MM + worn * (LIMIT_MM - NEW_MM),
  }));
  for (let hours = 0; hours < lastHours; hours += DUTY_STEP_HOURS) {
    records.push({ ts: at(hours), rpm: 100, load_n: 500 });
  }
  return [...records, { ts: at(lastHours), rpm: 0 }, { ts: at(lastHours + 1), event: 'replaced' }];
}

function hoursToLimit({ points }: Path): number | null {
  const index = points.findIndex(({ worn }) => worn >= 1);
  const [before, after] = [points[index - 1], points[index]];
  if (!before || !after) return null;
  const share = (1 - before.worn) / (after.worn - before.worn);
  return before.hours + share * (after.hours - before.hours);
}

/** Each unit that reaches the limit is forecast in turn, with all others as earlier lives. */
export function standInTrials(paths: readonly Path[], fleetLearning = true): Trial[] {
  const fleet = parseFleet(fleetYaml(paths), 'the stand-in fleet');
  const fitted = (path: Path, installedAt: number) => {
    const listed = fleet.axes.get(path.unit);
    if (!listed) throw new Error(`${path.unit} is not in the stand-in fleet.`);
    const axis = { ...listed, installedAt };
    return { axis, history: historyFromRecords(axis, recordsOf(path, installedAt)) };
  };
  const earlier = paths.map((path) => fitted(path, SIBLINGS_FITTED));
  return paths.flatMap((path, index) => {
    const hours = hoursToLimit(path);
    if (hours === null) return [];
    const truth = new Map([[path.unit, [SUBJECT_FITTED + Math.round(hours * HOUR_MS)]]]);
    const axes = earlier.with(index, fitted(path, SUBJECT_FITTED));
    return backtest(axes, { truth, fleetLearning, shares: SHARES }).trials;
  });
}
