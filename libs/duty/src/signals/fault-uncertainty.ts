import type { AxisHistory, DutySums } from '../history/history.js';

/** Chosen: the sd in ln of duty that was counted while a signal was at fault. */
const SD_OF_FAULT = 0.7;
/** A lasting fault will spoil future duty too, so at least this share counts as suspect. */
const LEAST_SHARE = 0.4;

/** The share of the travel that was counted in hours in which a signal was at fault. */
export const suspectShare = ({ suspectRevolutions = 0, revolutions }: DutySums): number =>
  revolutions > 0 ? suspectRevolutions / revolutions : 0;

/** The sd in ln that signal faults add to a life's duty. It shrinks as sound duty is added. */
export function signalFaultSd({ duty, history }: { duty: DutySums; history: AxisHistory }): number {
  return SD_OF_FAULT * Math.max(suspectShare(duty), history.faults?.length ? LEAST_SHARE : 0);
}
