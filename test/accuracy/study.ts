import { groupBy, historyFromRecords } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { backtest, type Trial } from '#libs/prognosis';
import { STUDY_KINDS, studyFleet, type StudyKind } from '#libs/simulator';

/** No constant of the model was tuned on these. */
export const HELD_OUT_SEEDS = [201, 202, 203] as const;
const AXES = 150;

/** The forecasts that were made before any life of their screw had reached its limit. */
const beforeAnyEnd = (trials: Trial[]) =>
  [...groupBy(trials, ({ screw }) => screw).values()].flatMap((ofScrew) =>
    ofScrew.filter(({ as_of }) => ofScrew.every((other) => as_of < other.limit_reached_at)),
  );

/** A study fleet's forecasts, scored against the simulator's truth. */
export function studyTrials(kind: StudyKind, seed: number, fleetLearning = true) {
  const { fleetYaml, axes, mechanisms } = studyFleet({ axes: AXES, seed, kind });
  const fleet = parseFleet(fleetYaml, 'the study fleet');
  const records = axes.map(({ id, records }) => {
    const axis = fleet.axes.get(id);
    if (!axis) throw new Error(`${id} is not in the study's fleet file.`);
    return { axis, history: historyFromRecords(axis, records) };
  });
  const truth = new Map(axes.map(({ id, limitsReachedAt }) => [id, limitsReachedAt]));
  const { trials } = backtest(records, { truth, fleetLearning });
  return (STUDY_KINDS[kind].fittedTogether ? beforeAnyEnd(trials) : trials).map((trial) => ({
    ...trial,
    wear: mechanisms.get(trial.screw),
  }));
}
