import type { Watch } from '#libs/duty';

type Track = Watch['motion'];
type TrackRow = [string, number, number, number, number, number, number] | null;

/** Every hour has two watches, and most have nothing in them but their two tracks. */
export type WatchRow = [motion: TrackRow, load: TrackRow, polled: number, rest: Partial<Watch>];

const packTrack = (track: Track): TrackRow =>
  track && [
    track.signal,
    track.value,
    track.quietMs,
    track.everyMs,
    track.steadyMs,
    track.turns,
    track.sound,
  ];

function unpackTrack(row: TrackRow): Track {
  if (!row) return null;
  const [signal, value, quietMs, everyMs, steadyMs, turns, sound] = row;
  return { signal, value, quietMs, everyMs, steadyMs, turns, sound };
}

export function packWatch({ motion, load, polled, path, baseline, symptoms }: Watch): WatchRow {
  const rest = {
    path: path ?? undefined,
    baseline: baseline ?? undefined,
    symptoms: symptoms.length > 0 ? symptoms : undefined,
  };
  return [packTrack(motion), packTrack(load), polled, rest];
}

export function unpackWatch([motion, load, polled, rest]: WatchRow): Watch {
  const { path = null, baseline = null, symptoms = [] } = rest;
  return { motion: unpackTrack(motion), load: unpackTrack(load), polled, path, baseline, symptoms };
}
