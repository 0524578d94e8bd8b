import { DAY_MS, isoTime, noDuty } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { blankCheckpoint } from '#libs/ledger';
import { fromCheckpoints } from '#libs/report';
import { FleetService } from '../../apps/api/src/console/fleet.service.js';
import { SCREWS } from './plant.js';

/** Basis, needs, and the days to p10, p50 and p90. */
const CASES = {
  spent: ['measured', [], [0, 0, 0]],
  typo: ['measured', ['confirmation'], [10, 200, 400]],
  overdue: ['measured', ['reading'], [0, 0, 60]],
  due: ['measured', [], [20, 60, 100]],
  unlimited: ['estimated', ['backlash_limit', 'load'], [500, 900, 2000]],
  guessed: ['estimated', [], [600, 1000, 3000]],
  sound: ['measured', [], [700, 800, 900]],
};

export const STANDING_AXES = Object.keys(CASES).map((id) => ({
  id,
  screw: id === 'unlimited' ? 'ball' : 'lead',
  part_number: 'NUT',
  cost: 100,
}));
const fleet = parseFleet(`${SCREWS}axes: ${JSON.stringify(STANDING_AXES)}`, 'f.yaml');

/** The forecasts are made up, so that the views are tested apart from the model. */
function checkpointOf(id: string, now: number) {
  const [basis, needs, days] = CASES[id];
  const quantiles = (of) => ({ p10: of(days[0]), p50: of(days[1]), p90: of(days[2]) });
  const prognosis = {
    limitReached: id === 'spent',
    assumedLimitMm: id === 'unlimited' ? 0.05 : null,
    trend: { backlashMm: 0.03, mmPer1000h: null, readings: 4, suspects: [], step: null },
    evidence: {
      basis,
      overdue: id === 'overdue',
      needs: needs.map((need) => ({ need, text: `<b>${id}</b> lacks its ${need}.` })),
    },
    forecast: {
      governed_by: 'backlash',
      replace_at: quantiles((n) => isoTime(now + n * DAY_MS)),
      remaining_hours: quantiles((n) => 8 * n),
      next_measurement_at: isoTime(now + 30 * DAY_MS),
      reasons: [],
    },
  };
  const duty = { ...noDuty(), revolutions: 1, equivalentLoadN: null, unobservedHours: 0 };
  return { ...blankCheckpoint(id), lastSeen: now, duty, prognosis };
}

const checkpoints = (now) => new Map(Object.keys(CASES).map((id) => [id, checkpointOf(id, now)]));

/** An axis of each standing, as a report takes them. */
export const standings = (now: number) =>
  fromCheckpoints(fleet, checkpoints(now), now).map((axis) => {
    const { needs } = checkpointOf(axis.axis.id, now).prognosis.evidence;
    return { ...axis, report: { ...axis.report, data_gaps: needs.map(({ text }) => text) } };
  });

/** The same behind the fleet route. */
export const servedStandings = (now: number) =>
  new FleetService({ log: { checkpoints: async () => checkpoints(now) } }, { value: fleet });
