export const SIGNAL_FAULT_KINDS = [
  'frozen',
  'stopped',
  'disagrees',
  'coarse_time',
  'clock',
  'counter',
  'two_senders',
  'register',
] as const;
export type SignalFaultKind = (typeof SIGNAL_FAULT_KINDS)[number];

/** A well-formed signal that cannot mean what it says, so that the totals may be wrong. */
export interface SignalFault {
  kind: SignalFaultKind;
  /** The record's field. */
  signal: string;
  /** What was seen, and how to put it right. */
  text: string;
}
