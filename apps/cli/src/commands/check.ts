import Table from 'cli-table3';
import { InputError } from '#libs/errors';
import { loadFleet, suggestion } from '#libs/fleet';
import { checkOperatingPoint, type OperatingPoint } from '#libs/mechanics';
import { flagQuantity } from '../flag-quantity.js';

export interface CheckOptions {
  fleet: string;
  axis: string;
  load: string;
  rpm: string;
  json?: boolean;
}

const ROWS: Record<keyof OperatingPoint, [label: string, unit?: string]> = {
  load_n: ['Axial load', 'N'],
  rpm: ['Screw speed', 'rpm'],
  linear_speed_mm_s: ['Linear speed', 'mm/s'],
  lead_angle_deg: ['Lead angle', '°'],
  raise_torque_nm: ['Torque to raise', 'N·m'],
  lower_torque_nm: ['Torque to lower', 'N·m'],
  motor_torque_nm: ['Motor torque to raise', 'N·m'],
  efficiency: ['Efficiency'],
  back_driving_efficiency: ['Back-driving efficiency'],
  power_w: ['Power at the screw', 'W'],
  self_locking: ['Self-locking'],
  self_locking_factor: ['Self-locking factor'],
  contact_pressure_mpa: ['Contact pressure', 'MPa'],
  sliding_speed_m_s: ['Sliding speed', 'm/s'],
  pv_mpa_m_s: ['PV', 'MPa·m/s'],
  pv_limit_mpa_m_s: ['PV limit', 'MPa·m/s'],
  temperature_rise_k: ['Nut temperature rise', 'K'],
  backlash_growth_mm_per_1000h: ['Backlash growth, uncalibrated', 'mm/1000 h'],
  wear_life_hours: ['Wear life, uncalibrated', 'h'],
  l10_revolutions: ['L10 life', 'revolutions'],
  l10_hours: ['L10 life', 'h'],
  static_safety_factor: ['Static safety factor'],
  buckling_load_n: ['Buckling load', 'N'],
  critical_speed_rpm: ['Critical speed', 'rpm'],
  tensile_stress_mpa: ['Tensile stress', 'MPa'],
  resolution_mm_per_deg: ['Resolution', 'mm/°'],
  lead_accuracy_um_per_300mm: ['Lead accuracy', 'µm/300 mm'],
};

const FOUR_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 4 });

function pointTable(point: OperatingPoint): string {
  const table = new Table({
    head: ['Quantity', 'Value', 'Unit'],
    colAligns: ['left', 'right', 'left'],
    style: { head: [], border: [], compact: true },
  });
  for (const [key, [label, unit = '']] of Object.entries(ROWS)) {
    const value = point[key as keyof OperatingPoint];
    if (typeof value === 'number') table.push([label, FOUR_DIGITS.format(value), unit]);
    else if (value !== null) table.push([label, value ? 'yes' : 'no', unit]);
  }
  return table.toString();
}

/** Prints the mechanics of one axis at one load and speed. */
export async function check(options: CheckOptions): Promise<void> {
  const loadN = flagQuantity('--load', options.load, 'force');
  const speed = /^[\d\s.,e+-]+$/.test(options.rpm) ? `${options.rpm} rpm` : options.rpm;
  const rpm = flagQuantity('--rpm', speed, 'rotational speed');
  const fleet = await loadFleet(options.fleet);
  for (const warning of fleet.warnings) process.stderr.write(`Warning: ${warning}\n`);

  const axis = fleet.axes.get(options.axis);
  if (!axis) {
    const ids = [...fleet.axes.keys()];
    const mend = ids.length > 0 ? suggestion(options.axis, ids) : 'Add it there.';
    throw new InputError(`--axis: "${options.axis}" is not in ${options.fleet}. ${mend}`);
  }

  const result = checkOperatingPoint(axis, loadN, rpm);
  if (options.json) {
    process.stdout.write(`${JSON.stringify({ axis: axis.id, ...result }, null, 2)}\n`);
    return;
  }
  const lines = [
    `${axis.id}: ${axis.screw.kind} screw ${axis.screwName}, ${axis.orientation}`,
    pointTable(result),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
  ];
  if (result.warnings.length === 0) lines.push('No limit is exceeded.');
  if (axis.unsupportedLengthM === undefined) {
    lines.push('Buckling and critical speed were not checked: the axis has no unsupported_length.');
  }
  process.stdout.write(`${lines.join('\n')}\n`);
}
