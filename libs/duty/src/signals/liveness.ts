// Detects a signal that has stopped coming, or that has frozen at one value.
import type { HourlyDuty } from '../hours/hourly-duty.js';
import { MINUTE_MS } from '../time.js';
import { notice, type Track, type Watch } from './watch.js';

/** A load changes slowly and is often sent less often, so it is given longer. */
const STOPPED_AFTER_MS = { motion: 5 * MINUTE_MS, load: 15 * MINUTE_MS };
const FROZEN_AFTER_MS = 20 * MINUTE_MS;
/** A load that has changed direction this often is a live measurement, and not a set point. */
const LIVELY_TURNS = 6;
/** Times are capped here, so that the watch forgets how long ago something began. */
const LONGEST_MS = 24 * 60 * MINUTE_MS;
const POLLED = 20;

/** The track after its signal has come again, `stretchMs` after the last record. */
export function follow(known: Track | null, signal: string, value: number, stretchMs: number) {
  if (known?.signal !== signal) {
    return { signal, value, quietMs: 0, everyMs: 0, steadyMs: 0, turns: 0, sound: 0 };
  }
  known.everyMs = known.quietMs + stretchMs;
  known.quietMs = 0;
  if (value === known.value) return known;
  const direction = value > known.value ? 1 : -1;
  // A signal that holds for a while between changes starts its count again.
  const turns = known.steadyMs > 3 * known.everyMs ? 0 : Math.abs(known.turns);
  const turned = Math.sign(known.turns) !== direction;
  known.turns = direction * Math.max(1, Math.min(LIVELY_TURNS, turns + Number(turned)));
  known.steadyMs = 0;
  known.value = value;
  return known;
}

/**
 * Weighs whether the sender polls. One that sends changes never repeats a value, and seldom has
 * motion and load in the same record many times running.
 */
export function weighPolling(watch: Watch, repeated: boolean, withLoad: boolean): void {
  const evidence = repeated ? 10 : withLoad ? 1 : -5;
  watch.polled = Math.max(0, Math.min(POLLED + 10, watch.polled + evidence));
}

export const isPolled = ({ polled }: Watch): boolean => polled >= POLLED;

/** For a record that came without this signal. `matters` if its held value is then relied on. */
export function checkStopped(
  hour: HourlyDuty,
  track: Track,
  role: keyof typeof STOPPED_AFTER_MS,
  { stretchMs, maxGapMs, matters }: { stretchMs: number; maxGapMs: number; matters: boolean },
): void {
  const patienceMs = Math.max(STOPPED_AFTER_MS[role], maxGapMs, 3 * track.everyMs);
  track.quietMs = Math.min(track.quietMs + stretchMs, Math.max(LONGEST_MS, 2 * patienceMs));
  if (matters && track.quietMs > patienceMs) notice(hour, 'stopped', track.signal, track.value);
}

/** Checks a load that repeated during motion. One that never varied, as on a rig, is not frozen. */
export function checkFrozen(hour: HourlyDuty, load: Track): void {
  const patienceMs = Math.max(FROZEN_AFTER_MS, 10 * load.everyMs);
  load.steadyMs = Math.min(load.steadyMs + load.everyMs, patienceMs);
  if (load.steadyMs >= patienceMs && Math.abs(load.turns) >= LIVELY_TURNS) {
    notice(hour, 'load_frozen', load.signal, load.value);
  }
}
