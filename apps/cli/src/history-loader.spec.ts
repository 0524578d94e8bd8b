import { expect, it } from 'vitest';
import { Decoded } from '#libs/telemetry';
import { loadHistory } from './history-loader.js';

const decoded = new Decoded(0);
for (let ts = 0; ts < 2500; ts++) decoded.accept(ts % 5 === 0 ? 'x' : 'z', { ts, rpm: 1 });
for (let line = 0; line < 150; line++) decoded.reject(`r.csv:${line}`, null, 'Bad.', '');
const counting = { keepUp: async () => {}, finish: async () => true };

function recordingLog() {
  const appends = [];
  return {
    appends,
    append: async (entries, rejects = []) => void appends.push({ entries, rejects }),
  };
}

it('keeps each append short beside a service, and loses nothing by it', async () => {
  const log = recordingLog();
  await loadHistory(log, [decoded], { ...counting, sharesLog: true });
  const sizes = log.appends.map(({ entries, rejects }) => [
    entries.flatMap(({ records }) => records).length,
    rejects.length,
  ]);
  expect(sizes).toEqual([
    [1000, 0],
    [1000, 0],
    [500, 0],
    [0, 100],
    [0, 50],
  ]);
  const recordsOf = (entries, id) =>
    entries.flatMap(({ axis, records }) => (axis === id ? records : []));
  const appended = log.appends.flatMap(({ entries }) => entries);
  for (const id of ['x', 'z'])
    expect(recordsOf(appended, id)).toEqual(recordsOf(decoded.accepted, id));
  expect(log.appends.flatMap(({ rejects }) => rejects)).toEqual(decoded.rejects);
});

it('appends nothing if the stored state is refused', async () => {
  const log = recordingLog();
  const opened = Promise.reject(new Error('Refused.'));
  await expect(loadHistory(log, [decoded], { ...counting, opened })).rejects.toThrow('Refused.');
  expect(log.appends).toEqual([]);
});
