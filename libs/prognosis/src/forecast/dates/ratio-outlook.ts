// Forecasts a ratio, such as work per hour, by a blend of exponentially weighted moving averages.
import { clamp, normalised, sum } from '../../statistics.js';

/** One day's or week's share of a ratio such as work per hour. */
export interface Block {
  amount: number;
  per: number;
}

export interface RatioOutlook {
  mean: number;
  /** The standard deviation of ln(ratio). */
  sd: number;
}

/** Chosen: the averages' half-lives, as multiples of the shortest, and their prior odds. */
const HALF_LIVES = [
  { halfLife: 1, odds: 0.25 },
  { halfLife: 4, odds: 0.3 },
  { halfLife: 15, odds: 0.25 },
  { halfLife: Infinity, odds: 0.2 },
];
/** The outlook is computed at horizons this factor apart, and interpolated between them. */
const HORIZONS_APART = 4;

/** Running totals of the blocks' amounts and of what they are per. */
type Totals = Record<keyof Block, number[]>;

function totalsOf(blocks: readonly Block[]): Totals {
  const totals = { amount: [0], per: [0] };
  blocks.forEach(({ amount, per }, index) => {
    totals.amount.push((totals.amount[index] ?? 0) + amount);
    totals.per.push((totals.per[index] ?? 0) + per);
  });
  return totals;
}

const between = (totals: number[], from: number, to: number) =>
  (totals[to] ?? 0) - (totals[from] ?? 0);

/**
 * The ratio's mean over the next `ahead` blocks. Each average is scored on how well it would have
 * predicted the axis's own past, and the better ones get more weight. So a lasting change of job is
 * followed and noise is not. Their past errors give the standard deviation.
 */
function crossValidated(
  blocks: readonly Block[],
  { amount: amounts, per: pers }: Totals,
  ahead: number,
  shortestHalfLife: number,
) {
  const overall = between(amounts, 0, blocks.length) / between(pers, 0, blocks.length);
  if (!(overall > 0)) return { mean: 0, sd: 0 };
  const usualPer = between(pers, 0, blocks.length) / blocks.length;

  const trials = HALF_LIVES.map(({ halfLife, odds }) => {
    const fading = -Math.LN2 / (halfLife * shortestHalfLife * usualPer);
    let amount = 0;
    let per = 0;
    let squares = 0;
    let weight = 0;
    for (let index = 0; index < blocks.length; index++) {
      const block = blocks[index] as Block;
      // Old data fades by the size of the new block, so a week out of season displaces little.
      const keep = Math.exp(fading * block.per);
      amount = amount * keep + block.amount;
      per = per * keep + block.per;
      const to = Math.min(blocks.length, index + 1 + ahead);
      const laterPer = between(pers, index + 1, to);
      if (laterPer <= 0 || per <= 0) continue;
      // The small constant keeps a week of standstill from being an infinite miss.
      const later = between(amounts, index + 1, to) / laterPer + 0.1 * overall;
      const trust = laterPer * Math.min(1, per / usualPer);
      const miss = Math.log((amount / per + 0.1 * overall) / later);
      squares += trust * (miss * miss);
      weight += trust;
    }
    return { odds, mean: amount / per, miss: (weight > 0 ? squares / weight : 0) + 1e-4 };
  });
  const shares = normalised(trials.map(({ odds, miss }) => odds * miss ** -4));
  const blend = (of: 'mean' | 'miss') => sum(trials.map((t, i) => t[of] * (shares[i] ?? 0)));
  return { mean: blend('mean'), sd: Math.sqrt(blend('miss')) };
}

/** The outlook for any horizon, in blocks. Each outcome uses its own, so none affects another. */
export function ratioOutlook(
  blocks: readonly Block[],
  shortestHalfLife: number,
): (horizon: number) => RatioOutlook {
  const longest = Math.max(1, blocks.length / 2);
  const totals = totalsOf(blocks);
  const tried: RatioOutlook[] = [];
  const rung = (index: number) =>
    (tried[index] ??= crossValidated(
      blocks,
      totals,
      Math.max(1, Math.round(longest / HORIZONS_APART ** index)),
      shortestHalfLife,
    ));
  return (horizon) => {
    const place = Math.log(longest / clamp(horizon || 1, 1, longest)) / Math.log(HORIZONS_APART);
    const far = rung(Math.floor(place));
    const near = rung(Math.ceil(place));
    const share = place - Math.floor(place);
    return {
      mean: far.mean + (near.mean - far.mean) * share,
      sd: far.sd + (near.sd - far.sd) * share,
    };
  };
}
