import { currentLifeDuty, historyFromRecords } from '#libs/duty';
import { readRecordFile } from '#libs/telemetry';

/** All that a file becomes. A reject is its line and its reason. */
export async function readFile(path: string, fleet, hints = {}) {
  const found = { records: [], rejects: [], notices: [] };
  const byAxis = new Map();
  const options = { now: Date.UTC(2027, 0), ...hints, notice: (text) => found.notices.push(text) };
  for await (const { decoded } of readRecordFile(path, fleet, options)) {
    for (const { axis, records } of decoded.accepted) {
      found.records.push(...records);
      byAxis.set(axis, [...(byAxis.get(axis) ?? []), ...records]);
    }
    found.rejects.push(...decoded.rejects.map((r) => `${r.source.split(':').at(-1)} ${r.reason}`));
    found.notices.push(...(decoded.warnings ?? []));
  }
  const history = (id = 'x') => historyFromRecords(fleet.axes.get(id), byAxis.get(id) ?? []);
  const duty = (id = 'x') => currentLifeDuty(fleet.axes.get(id), history(id), Infinity);
  return { ...found, byAxis, history, duty };
}
