import type { AxisHistory, DutySums } from '../history/history.js';

/** Chosen, in ln: how far duty that was counted under a fault may be from the truth. */
const SD_OF_FAULT = 0.7;
/** A fault that goes on spoils what comes next, however little it has touched so far. */
const LEAST_SHARE = 0.4;

/** The share of the travel that was counted in hours in which a signal was at fault. */
export const suspectShare = ({ suspectRevolutions = 0, revolutions }: DutySums): number =>
  revolutions > 0 ? suspectRevolutions / revolutions : 0;

/** What signal faults add to the doubt of a life's duty, in ln. It fades as sound duty is added. */
export function signalFaultSd({ duty, history }: { duty: DutySums; history: AxisHistory }): number {
  return SD_OF_FAULT * Math.max(suspectShare(duty), history.faults?.length ? LEAST_SHARE : 0);
}
