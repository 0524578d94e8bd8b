import { describe, expect, it } from 'vitest';
import {
  gateway,
  hoursAgo,
  SCREWS,
  tellTaleRecord,
  tellTaleRevolutions,
} from '../support/plant.js';
import { encodeSparkplug } from '../support/recipes.js';
import { scratchFile } from '../support/scratch.js';
import { run, serve } from '../support/screwlife.js';
import { plantFlags, useServers } from '../support/servers.js';

const NUMBERS = [0, 1, 2, 3, 4, 5, 6, 7];
const fleet = () =>
  scratchFile(
    'fleet.yaml',
    `${SCREWS}
axes:
${NUMBERS.flatMap((n) => [`own${n}`, `mill${n}`].map((id) => `  - { id: ${id}, screw: ball }`)).join('\n')}
sources:
  edge: { format: sparkplug, axes: { '{device}': { rpm: Speed } } }`,
  );

describe('two ingest processes', () => {
  const servers = useServers();

  it('count each message once between them, also across the death of one', async () => {
    const args = ['--fleet', fleet(), ...plantFlags(servers)];
    const second = () => serve([...args, '--role', 'ingest', '--ingest-share', '2/2']);
    const [one, two] = await Promise.all([serve([...args, '--ingest-share', '1/2']), second()]);
    const { publish, send } = await gateway(servers.mqtt.url);
    const start = hoursAgo(2);
    const sendSeconds = async (seconds) => {
      for (const n of NUMBERS)
        for (const s of seconds) await send(`own${n}`, tellTaleRecord(start, s));
    };
    const accepted = async ({ url }) =>
      Number(
        /^screwlife_records_accepted_total (\d+)/m.exec(
          await (await fetch(`${url}/metrics`)).text(),
        )[1],
      );

    // Only the birth names the alias, and it comes on another topic than the data.
    for (const n of NUMBERS) {
      const tell = (topic, seq, metrics) =>
        publish(
          `spBv1.0/north/${topic}`,
          encodeSparkplug({ timestamp: start + seq * 60_000, seq, metrics }),
        );
      await tell(`NBIRTH/edge${n}`, 0, []);
      await tell(`DBIRTH/edge${n}/mill${n}`, 1, [
        { name: 'Speed', alias: n, type: 'Int16', value: 100 },
      ]);
      await tell(`DDATA/edge${n}/mill${n}`, 2, [{ alias: n, type: 'Int16', value: 10 * n }]);
      await tell(`DDATA/edge${n}/mill${n}`, 3, [{ alias: n, type: 'Int16', value: 0 }]);
    }
    await sendSeconds([0, 1, 2, 3]);
    await send('unlisted', { rpm: 1 });
    const revolutions = async (prefix) =>
      Promise.all(
        NUMBERS.map(async (n) => +(await one.axis(prefix + n)).duty.revolutions.toFixed(6)),
      );
    await expect.poll(() => revolutions('mill')).toEqual(NUMBERS.map((n) => 100 + 10 * n));
    const all = (count) => NUMBERS.map(() => tellTaleRevolutions([...Array(count).keys()]));
    await expect.poll(() => revolutions('own')).toEqual(all(4));
    await expect.poll(async () => (await one.get('/api/v1/rejects')).total).toBe(1);
    const counts = await Promise.all([one, two].map(accepted));
    expect(Math.min(...counts)).toBeGreaterThan(0);
    expect(counts[0] + counts[1]).toBe(NUMBERS.length * 7);

    await two.kill('SIGKILL');
    await sendSeconds([4, 5, 6]);
    await second();
    await expect.poll(() => revolutions('own')).toEqual(all(7));
  });
});

it.for([
  [['3/2'], 'which process of how many'],
  [['1/2'], 'needs --mqtt-url and --kafka-brokers'],
  [
    [
      '1/2',
      '--mqtt-url',
      'mqtt://127.0.0.1:1',
      '--kafka-brokers',
      '127.0.0.1:1',
      '--sparkplug-host-id',
      'a',
    ],
    'cannot go with --sparkplug-host-id',
  ],
])('refuses --ingest-share %s', async ([flags, message]) => {
  const { code, stderr } = await run(['serve', '--fleet', fleet(), '--ingest-share', ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
