import { readFileSync } from 'node:fs';
import { forecastRecords } from 'screwlife/prognosis';

const fleet = readFileSync(new URL('fleet.yaml', import.meta.url), 'utf8');
const { axes, rejects } = forecastRecords(fleet, [
  { axis: 'saw1-lift', ts: '2025-01-06', event: 'replaced' },
  { axis: 'saw1-lift', ts: '2025-01-07', backlash_mm: 0.04 },
  { axis: 'saw1-lift', ts: '2025-05-05', backlash_mm: 0.07 },
  { axis: 'saw1-lift', ts: '2025-09-01', backlash_mm: 0.1 },
  { axis: 'saw1-lift', ts: '2026-01-05', backlash_mm: 0.13 },
  { axis: 'saw1-lift', ts: 'last week', backlash_mm: 0.14 },
]);

for (const { index, reason } of rejects) console.error(`Record ${index}: ${reason}`);
for (const { id, status, forecast } of axes) {
  console.log(id, status, forecast?.replace_at.p50?.slice(0, 10) ?? 'no date');
}
