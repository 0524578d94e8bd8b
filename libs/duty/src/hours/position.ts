import type { Sample } from '../record.js';
import type { DutyRule } from './accumulate.js';
import { FASTEST_PER_MS } from './counter.js';
import { restAfter } from './held.js';
import type { HourlyDuty } from './hourly-duty.js';
import { addSpectrum, addTravel } from './spectrum.js';
import { countSteady } from './steady-motion.js';

/** A sender that reports only changes is assumed to scan its signals at least this often. */
const SCAN_MS = 1000;

/** A position that wraps is taken to have gone the shorter way round. */
export function distance(fromMm: number, { position_mm, position_wrap_mm: span }: Sample): number {
  const direct = Math.abs((position_mm ?? fromMm) - fromMm);
  return span ? Math.min(direct % span, span - (direct % span)) : direct;
}

/**
 * How long a move took that a sender of changes reports. The axis stood until that sender's last
 * record, and a wait far longer than that between its last two positions was a pause too.
 */
function changeMs({ after }: HourlyDuty, stretchMs: number, rule: DutyRule): number {
  const usualMs = Math.max(SCAN_MS, after.watch?.path?.moves[1] || Infinity);
  const sinceLastMs = (after.position?.waitedMs ?? 0) + stretchMs;
  const ms = stretchMs > 3 * usualMs ? usualMs : Math.max(stretchMs, SCAN_MS);
  return Math.min(ms, sinceLastMs, rule.maxGapMs);
}

/** Counts travel from the change of position, shared among the loads since the last position. */
export function countByPosition(hour: HourlyDuty, from: number, sample: Sample, rule: DutyRule) {
  const { position, load } = hour.after;
  if (position === null || sample.position_mm === null) return;
  const stretchMs = sample.ts - from;
  const ownMs = sample.on_change ? changeMs(hour, stretchMs, rule) : null;
  const hasStood = position.waitedMs + stretchMs > rule.maxGapMs;
  if (hasStood || (ownMs !== null && sample.position_mm !== undefined)) {
    position.waitedMs = 0;
    position.waited = [];
  }
  const moved = distance(position.mm, sample);
  const movingMs = ownMs ?? Math.min(stretchMs, rule.maxGapMs);
  if (moved > FASTEST_PER_MS.mm * (position.waitedMs + movingMs)) return;
  const travelPerMs = moved / (position.waitedMs + stretchMs);
  const { mm, restMm = mm } = position;
  const rocks = restAfter(hour.after, sample.position_mm ?? mm) === restMm;
  const operatingShare = rocks ? 0 : movingMs / stretchMs;
  const motion = { from, to: sample.ts, unit: 'mm', travelPerMs, load, operatingShare } as const;
  const part = countSteady(hour, motion, rule.cuts);
  if (sample.position_mm === undefined) {
    position.waitedMs += stretchMs;
    addTravel(position.waited, 'mm', stretchMs, load);
  } else if (moved > 0) {
    if (!rocks) part.operatingMs += position.waitedMs;
    addSpectrum(part.spectrum, position.waited, travelPerMs);
  }
}
