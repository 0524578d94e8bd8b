import { DAY_MS, HOUR_MS } from '../time.js';
import { figure } from '../wording.js';
import type { SignalFaultKind } from './signal-fault.js';

/** How long a signal must behave for its fault to clear, and whether only motion counts. */
export interface Recovery {
  ms: number;
  moving: boolean;
}

/** A signal that is alive again shows so at once, whether or not the axis moves. */
const REVIVED: Recovery = { ms: 10 * 60_000, moving: false };
/** The default. Most faults show only in motion, so a night's standstill proves nothing. */
const RAN_AN_HOUR: Recovery = { ms: HOUR_MS, moving: true };
/** A counter may take many hours to reach the end of its register again. */
const RAN_A_DAY: Recovery = { ms: DAY_MS, moving: true };

interface Description {
  kind: SignalFaultKind;
  recovery?: Recovery;
  seen(signal: string, value: number): string;
  remedy: string;
}

const exact = (value: number) => String(Number(value.toPrecision(10)));
const ONE_SENDER = 'Let one gateway send this axis, or give each its own axis id.';
const ON_CHANGE = 'If the source sends only changes, set on_change: true on it.';

/** Everything that the checks can find, with what people are told of it. */
export const CAUSES = {
  speed_frozen: {
    kind: 'frozen',
    recovery: REVIVED,
    seen: (signal, value) =>
      `${signal} stayed at ${exact(value)} while the position or counter did not move, so the travel that it gives is not real`,
    remedy:
      'The gateway is probably repeating its last values. Check its link to the controller, and void that time.',
  },
  witness_frozen: {
    kind: 'frozen',
    recovery: REVIVED,
    seen: (signal, value) => `${signal} stayed at ${exact(value)} while the speed showed motion`,
    remedy: 'Check its tag in the gateway, and that the speed is read from the same axis.',
  },
  load_frozen: {
    kind: 'frozen',
    recovery: REVIVED,
    seen: (signal, value) =>
      `${signal} used to vary, and then stayed at exactly ${exact(value)} while the axis seemed to move`,
    remedy:
      "Check the sensor, and the gateway's link to the controller. Void that time if the axis stood still.",
  },
  stopped: {
    kind: 'stopped',
    recovery: REVIVED,
    seen: (signal, value) =>
      `${signal} stopped coming, at ${exact(value)}, while other signals went on`,
    remedy: `Check its tag in the gateway. ${ON_CHANGE}`,
  },
  quiet_in_motion: {
    kind: 'stopped',
    seen: (signal, value) =>
      `${signal} showed motion and then nothing came for ${figure(value)} s, which is over max_gap and was not counted`,
    remedy: `${ON_CHANGE} Otherwise send more often, or raise max_gap.`,
  },
  speed_low: {
    kind: 'disagrees',
    seen: (signal, value) =>
      `${signal} gave only ${figure(100 * value)} % of the travel that the positions or the counter prove, so theirs is counted`,
    remedy: "Check the speed's unit and scale and the screw's lead, or set travel_from: position.",
  },
  speed_high: {
    kind: 'disagrees',
    seen: (signal, value) =>
      `${signal} gave ${figure(value)} times the travel that the positions or the counter show`,
    remedy:
      "Check the units and scales of both, the screw's lead, and that the speed is the screw's and not the motor's.",
  },
  shared_second: {
    kind: 'coarse_time',
    seen: (signal) =>
      `different values of ${signal} came with the same whole second as their time, and only the largest of each counts`,
    remedy:
      'Stamp records to the millisecond: in Telegraf, set json_timestamp_units = "1ms", and precision = "1ms" on the agent. For a file, give --same-time spread.',
  },
  shared_instant: {
    kind: 'two_senders',
    seen: (signal) =>
      `different values of ${signal} came with the same time, and only the largest of each counts`,
    remedy: `${ONE_SENDER} If one sender stamps a whole batch alike, give each record its own time.`,
  },
  two_positions: {
    kind: 'two_senders',
    seen: (signal) => `${signal} went back and forth between two paths, which inflates the travel`,
    remedy: `${ONE_SENDER} If there is only one, have it send null when it cannot read the position.`,
  },
  sparse_positions: {
    kind: 'coarse_time',
    seen: (signal, value) =>
      `${signal} came every ${figure(value)} s and had turned round nearly every time, so travel between its values is probably missed`,
    remedy: 'Send at least ten positions to a stroke, or send a speed or a counter.',
  },
  summary_and_stream: {
    kind: 'two_senders',
    seen: (signal) => `a summary covered time in which ${signal} came too, so it is counted twice`,
    remedy: 'Send either the summaries or the stream, and void that time.',
  },
  two_summaries: {
    kind: 'two_senders',
    seen: (signal) => `summaries of ${signal} covered the same time twice, which is counted once`,
    remedy: `${ONE_SENDER} If there is only one, check its interval_s.`,
  },
  two_counters: {
    kind: 'two_senders',
    seen: (signal) => `${signal} went back and forth between two counts`,
    remedy: ONE_SENDER,
  },
  counter_fell: {
    kind: 'counter',
    seen: (signal, value) =>
      `${signal} went back by ${figure(value)} without being reset, and the step is not counted`,
    remedy:
      'A record has the wrong time or value, or the counter was set. Check the clock of its sender, and void the record.',
  },
  counter_jumped: {
    kind: 'counter',
    seen: (signal, value) =>
      `${signal} jumped by ${figure(value)}, faster than the axis runs, and the jump is not counted`,
    remedy:
      "If the counter was not set by hand, check its scale, its word order and its sender's clock.",
  },
  counter_restarts: {
    kind: 'counter',
    recovery: RAN_A_DAY,
    seen: (signal, value) =>
      `${signal} started again from zero after only ${value} rises, and the travel just before each new start is lost`,
    remedy:
      'Send it more often, or send a counter that is never reset. If it wraps, send counter_wrap.',
  },
  counter_wrapped: {
    kind: 'register',
    recovery: RAN_A_DAY,
    seen: (signal, value) =>
      `${signal} seems to have wrapped at ${exact(value)}, and the travel up to there is lost`,
    remedy:
      'Give the field its register in the source, such as register: uint16, or send counter_wrap.',
  },
  position_wrapped: {
    kind: 'register',
    seen: (signal, value) =>
      `${signal} jumped by nearly ${exact(value)}, the span of a 16-bit register, which was counted as travel`,
    remedy:
      'Give the field its register in the source, such as register: int16, and void that time.',
  },
  unsigned: {
    kind: 'register',
    seen: (signal, value) =>
      `${signal} jumped to just under ${exact(value)}, as a negative number does when its register is read without a sign`,
    remedy: 'Set register: int16 on the field in the source, and void that time.',
  },
  clock_ahead: {
    kind: 'clock',
    seen: (_, value) => `a record was stamped ${figure(value)} h ahead of its arrival`,
    remedy: "Set the sender's clock, or give its source a timezone.",
  },
  clock_behind: {
    kind: 'clock',
    seen: (_, value) => `records were stamped a steady ${figure(value)} h before their arrival`,
    remedy: "Set the sender's clock, or give its source a timezone.",
  },
} as const satisfies Record<string, Description>;

export type Cause = keyof typeof CAUSES;

export const recoveryOf = (cause: Cause): Recovery =>
  (CAUSES[cause] as Description).recovery ?? RAN_AN_HOUR;
