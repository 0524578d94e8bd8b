import { axisPath } from './plant.js';

const pick = (object, keys: string) =>
  Object.fromEntries(keys.split(' ').map((k) => [k, object[k]]));

/** What a service holds, apart from forecasts and wording, which a release may correct. */
export async function holdingsOf(service, { reopenedAt, alertKinds }) {
  const isNew = (time) => time !== null && Date.parse(time) >= reopenedAt;
  async function alerts(state: string) {
    const all = (await service.ask(`/api/v1/alerts?state=${state}`)).alerts;
    const ofKnownKinds = all.filter(({ kind }) => alertKinds.includes(kind));
    const listed = ofKnownKinds.map((alert) => ({
      ...pick(alert, 'axis kind severity acknowledged_by snoozed_until'),
      // What happens after the reopening has an id and a time of its own in every run.
      id: isNew(alert.raised_at) ? 'new' : alert.id,
      ...Object.fromEntries(
        ['raised_at', 'acknowledged_at', 'cleared_at'].map((key) => [
          key,
          isNew(alert[key]) ? 'new' : alert[key],
        ]),
      ),
    }));
    const order = ({ axis, kind, raised_at }) => `${axis} ${kind} ${raised_at}`;
    return listed.sort((a, b) => (order(a) < order(b) ? -1 : 1));
  }

  const axes = {};
  for (const axis of (await service.ask('/api/v1/axes')).axes) {
    const history = await service.ask(`${axisPath(axis.id)}/history`);
    axes[axis.id] = {
      ...pick(axis, 'duty last_seen stale'),
      life_used: axis.models.fatigue?.life_used ?? null,
      ...pick(history, 'life_start events voids days drag past_lives'),
      // Whether a reading is suspect is the forecast's opinion.
      readings: history.readings.map((reading) => ({ ...reading, suspect: undefined })),
    };
  }
  const { total, rejects } = await service.ask('/api/v1/rejects');
  const holdings = { axes, live: await alerts('live'), cleared: await alerts('cleared') };
  return JSON.parse(JSON.stringify({ ...holdings, rejects: { total, rejects } }));
}
