import type { Watch } from '#libs/duty';
import type { Packer, Unpacker } from './packed-value.js';

type Track = Watch['motion'];

function putTrack(to: Packer, track: Track): void {
  if (!track) return to.any(null);
  to.list(7);
  to.text(track.signal);
  to.number(track.value);
  to.number(track.quietMs);
  to.number(track.everyMs);
  to.number(track.steadyMs);
  to.number(track.turns);
  to.number(track.sound);
}

function takeTrack(from: Unpacker): Track {
  if (from.list() === 0) return null;
  return {
    signal: from.any(),
    value: from.any(),
    quietMs: from.any(),
    everyMs: from.any(),
    steadyMs: from.any(),
    turns: from.any(),
    sound: from.any(),
  };
}

/** Every hour has two watches, and most have nothing in them but their two tracks. */
export function putWatch(to: Packer, watch: Watch): void {
  const { path, baseline } = watch;
  const symptoms = watch.symptoms.length > 0 ? watch.symptoms : undefined;
  const hasMore = path || baseline || symptoms;
  to.list(hasMore ? 4 : 3);
  putTrack(to, watch.motion);
  putTrack(to, watch.load);
  to.number(watch.polled);
  if (hasMore) to.any({ path: path ?? undefined, baseline: baseline ?? undefined, symptoms });
}

export function takeWatch(from: Unpacker): Watch {
  const length = from.list();
  const watch: Watch = {
    motion: takeTrack(from),
    load: takeTrack(from),
    polled: from.any(),
    path: null,
    baseline: null,
    symptoms: [],
  };
  return length > 3 ? Object.assign(watch, from.any<Partial<Watch>>()) : watch;
}
