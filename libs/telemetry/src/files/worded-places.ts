import { HOUR_MS } from '#libs/duty';

const LONGEST_ROUND_MS = 4 * HOUR_MS;

/**
 * A place such as "motor end" has no figure to be stored under, and a later reading elsewhere would
 * hide it. The readings of one round therefore take one time, at which the largest counts.
 */
export class WordedPlaces {
  private readonly rounds = new Map<string, { ts: number; places: Set<string> }>();

  /** A round ends when one of its places comes again. */
  timeOf(series: string, place: string, ts: number): number {
    let round = this.rounds.get(series);
    if (!round || round.places.has(place) || Math.abs(ts - round.ts) > LONGEST_ROUND_MS) {
      this.rounds.set(series, (round = { ts, places: new Set() }));
    }
    round.places.add(place);
    return round.ts;
  }

  endRound(series: string): void {
    this.rounds.delete(series);
  }
}
