// `npm run bench`. docs/performance.md says what each figure is.
import { parseArgs } from 'node:util';
import { batched } from './batched.js';
import { disk } from './disk.js';
import { history } from './history.js';
import { soak } from './soak.js';
import { throughput } from './throughput.js';

const PARTS = { throughput, batched, disk, history, soak };

const { values: flags } = parseArgs({
  options: {
    json: { type: 'boolean' },
    only: { type: 'string', default: 'throughput,batched' },
    all: { type: 'boolean' },
    against: { type: 'string' },
    rounds: { type: 'string', default: '3' },
  },
});
const parts = flags.all ? Object.keys(PARTS) : flags.only.split(',');
if (!parts.every((part) => part in PARTS) || !/^[1-9]\d?$/.test(flags.rounds)) {
  console.error(
    `Usage: npm run bench -- [--json] [--rounds N] [--against CHECKOUT] [--all | --only ${Object.keys(PARTS)}]`,
  );
  process.exit(2);
}

const results = {};
for (const part of parts)
  Object.assign(results, await PARTS[part](Number(flags.rounds), console.error, flags.against));

const rounded = (_key, value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : value);
const text = JSON.stringify(results, rounded, 2);
console.log(flags.json ? text : text.replace(/[{}",]/g, '').replace(/^\s*\n/gm, ''));
process.exit();
