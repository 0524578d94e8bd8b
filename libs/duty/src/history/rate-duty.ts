import { axialLoadN } from '#libs/mechanics';
import type { DutyPart } from '../hours/hourly-duty.js';
import { addSpectrum, copySpectrum, forEachLoad } from '../hours/spectrum.js';
import type { MonitoredAxis } from '../monitored-axis.js';
import { missedShare } from '../signals/comparison.js';
import { rateStroke } from '../stroke/stroke-work.js';
import { HOUR_MS } from '../time.js';
import type { DutySegment } from './history.js';
import { addLoad, noDuty } from './life.js';
import { axisAt } from './screw-changes.js';

/** Adds the travel that the speed signal missed. That depends on the lead, so it is not stored. */
function withMissedTravel(part: DutyPart, leadMm: number): DutyPart {
  const { comparison } = part;
  const share = comparison ? missedShare(comparison, leadMm) : 0;
  if (!comparison || share === 0) return part;
  const spectrum = copySpectrum(part.spectrum);
  addSpectrum(spectrum, comparison.shown, share);
  return { ...part, spectrum, operatingMs: part.operatingMs + comparison.missedMs };
}

/** Rates duty as it was measured, by what the fleet file now says of the screw of that time. */
export function ratePart(present: MonitoredAxis, measured: DutyPart): DutySegment {
  const axis = axisAt(present, (measured.from + measured.to) / 2);
  const part = withMissedTravel(measured, 1000 * axis.screw.leadM);
  const sums = noDuty() as DutySegment;
  sums.observedHours = part.observedMs / HOUR_MS;
  sums.operatingHours = part.operatingMs / HOUR_MS;
  forEachLoad(part.spectrum, (unit, travel, load) => {
    const turns = unit === 'mm' ? travel / (axis.screw.leadM * 1000) : travel;
    const loadN = load && axialLoadN(axis, load.source, load.value);
    sums.revolutions += turns;
    if (loadN === null) {
      sums.unknownLoadRevolutions += turns;
      return;
    }
    if (load?.source !== 'load_n') sums.derivedLoadRevolutions += turns;
    if (load?.source === 'load_pct' && axis.drive.ratedThrustSd) {
      sums.guessedLoadRevolutions = (sums.guessedLoadRevolutions ?? 0) + turns;
    }
    addLoad(sums, axis, loadN, turns);
  });
  sums.from = part.from;
  sums.to = part.to;
  const stroke = part.stroke && rateStroke(axis, part.stroke, sums.revolutions);
  if (stroke) sums.stroke = stroke;
  return sums;
}

/** All that rated duty depends on. Where it differs, duty must be rated again. */
export function ratingOf(axis: MonitoredAxis): string {
  const { screw, drive, loadFactor, installedAt, earlierScrews = [] } = axis;
  const earlier = earlierScrews.map(({ until, axis: then }) => [until, then.screw, then.drive]);
  return JSON.stringify([screw, drive, loadFactor, installedAt, ...earlier]);
}
