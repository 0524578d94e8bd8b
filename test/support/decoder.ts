import { currentLifeDuty, DAY_MS, historyFromRecords } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { MessageDecoder } from '#libs/telemetry';
import { RECIPES } from './recipes.js';

export const T = 1_780_272_000_000;
export const recipe = (title: string) => RECIPES.find((r) => r.title.startsWith(title));

/** A decoder that keeps what it accepts, to total it. */
export function decoderFor(fleetText: string) {
  const fleet = parseFleet(fleetText, 'fleet.yaml');
  const decoder = new MessageDecoder(fleet, 30 * DAY_MS);
  const records = [];
  const keep = (decoded) => {
    const found = decoded?.accepted.flatMap((a) => a.records.map((r) => ({ axis: a.axis, ...r })));
    records.push(...(found ?? []));
    return { ...decoded, records: found, reasons: decoded?.rejects.map(({ reason }) => reason) };
  };
  return {
    decoder,
    decode(topic: string, payload, now = T + 5000, retained = false) {
      const text =
        typeof payload === 'string' || Buffer.isBuffer(payload) ? payload : JSON.stringify(payload);
      return keep(decoder.decode({ topic, payload: Buffer.from(text), retained }, now));
    },
    tick: (now: number) => keep(decoder.stillAlive(now)),
    duty(id = 'mill1-x') {
      const axis = fleet.axes.get(id);
      const own = records.flatMap(({ axis: of, ...record }) => (of === id ? record : []));
      return currentLifeDuty(axis, historyFromRecords(axis, own), Infinity);
    },
  };
}
