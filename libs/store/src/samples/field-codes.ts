import type { StoredField } from '#libs/duty';

/** A field's place here is its code on disk, so new ones go at the end. */
export const CODES = [
  'rpm',
  'velocity_mm_s',
  'position_mm',
  'load_n',
  'load_pct',
  'torque_nm',
  'current_a',
  'drag_torque_nm',
  'temperature_c',
  'interval_s',
  'revolutions',
  'travel_mm',
  'operating_s',
  'revolutions_total',
  'travel_total_mm',
  'operating_total_s',
  'on_change',
  'position_wrap_mm',
  'counter_wrap',
  'contested',
] as const satisfies StoredField[];
export const CODE_OF = new Map<string, number>(CODES.map((field, code) => [field, code]));
