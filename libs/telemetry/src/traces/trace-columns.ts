import { distance } from 'fastest-levenshtein';
import type { MonitoredAxis } from '#libs/duty';
import { InputError, quote } from '#libs/errors';
import { conversionTo, usualUnits } from '#libs/fleet';
import { EFFORT_FIELDS } from '#libs/traces';
import { meaningOf } from '../files/columns.js';
import type { Layout, ValueColumn } from '../files/layout.js';
import { isFilled } from '../files/table.js';
import {
  TRACE_COLUMNS,
  type TraceField,
  type TraceMapping,
  type TraceNames,
} from './trace-names.js';
import type { TraceRequest } from './trace-request.js';

/** A trace's column in a table. Its conversion gives mm, N, Nm or A. */
export interface TraceColumn extends TraceMapping {
  index: number;
  /** What a position jumps by when its register starts again. */
  wrapMm?: number;
  /** The travel for one revolution, if it is the motor's angle. */
  turnMm?: number;
}

const MOST_COLUMNS_LISTED = 20;
const MOST_SLIPS = 2;

/** The header's unit serves where a source says nothing. Undefined if the unit is not known. */
function converted(mapping: TraceMapping, { unit }: ValueColumn, isMapped: boolean) {
  if (isMapped && (mapping.unit || mapping.scale !== 1 || mapping.offset !== 0)) return mapping;
  const stated = unit ? conversionTo(mapping.column, unit) : null;
  if (stated) return { ...mapping, ...stated, unit: stated };
  return (isMapped || mapping.unit) && unit !== '%' ? mapping : undefined;
}

function inMillimetres(mapping: TraceMapping, { screw, drive }: MonitoredAxis) {
  const { unit, register, field } = mapping;
  const turnMm = unit?.inTurns ? (1000 * screw.leadM) / drive.gearRatio : undefined;
  const scale = mapping.scale * (turnMm ?? 1);
  const span = register && Math.abs(scale) * 2 ** (register.endsWith('16') ? 16 : 32);
  return {
    ...mapping,
    scale,
    offset: mapping.offset * (turnMm ?? 1),
    unit: unit && { ...unit, scale: unit.scale * (turnMm ?? 1) },
    ...(field === 'position_mm' && { wrapMm: span }),
    turnMm,
  };
}

export function headerOf({ names }: Layout): string {
  const listed = names.filter(isFilled).slice(0, MOST_COLUMNS_LISTED);
  return `The header seems to be ${listed.map((name) => quote(name, 40)).join(', ')}.`;
}

/** The columns that a source maps and a header lacks. */
export const absentFrom = ({ names }: Layout, { source }: TraceNames): string[] =>
  [source.time ?? [], source.signals.map(({ from }) => from)]
    .flat()
    .filter((name) => !names.includes(name));

function noMotor(layout: Layout, { fleet }: TraceRequest): string {
  const { names } = layout;
  const hasField = (name: string, fields: RegExp) =>
    meaningOf(name)?.fields?.some((field) => fields.test(field));
  if (names.some((name) => hasField(name, /^(rpm|backlash_mm|revolutions|travel_mm)$/))) {
    return 'it holds records, and is no trace. Load records with "screwlife import", or send them as telemetry. A trace has time_s and motor_position_mm.';
  }
  const position = names.find((name) => hasField(name, /^position_mm$/));
  const sources = fleet.sources.filter(({ trace }) => trace?.length).map(({ name }) => quote(name));
  const mend = position
    ? `If ${quote(position)} is from the motor's encoder, name it so`
    : "Name the position from the motor's encoder so";
  const tried = sources.length > 0 ? ` It lacks columns of source ${sources.join(', ')}.` : '';
  return `the header has no motor_position_mm. ${mend}, or map the columns in a source of the fleet file.${tried}`;
}

/** Why a column that was probably meant for `field` is not taken. */
function slipIn(layout: Layout, names: TraceNames, field: TraceField): string | undefined {
  const unitless = layout.values.find(({ name }) =>
    names.takers(name).some(({ signal }) => signal.column === field),
  );
  if (unitless) {
    const { name, unit } = unitless;
    const fault = unit
      ? `is in ${quote(unit)}, which is no unit of ${field}`
      : 'has no unit that is known';
    return `column ${quote(name)} ${fault}. Use one of ${usualUnits(field).join(', ')}, as in ${field}, or give it a scale in a source of the fleet file.`;
  }
  const near = layout.names.find(
    (name) =>
      !names.mapped &&
      names.takers(name).length === 0 &&
      distance(name.toLowerCase(), field) <= MOST_SLIPS,
  );
  return near && `column ${quote(near)} is not known. Did you mean "${field}"?`;
}

/** The motor's position first. Throws if the header lacks what a trace needs, or has what looks like a slip for it. */
export function traceColumns(layout: Layout, names: TraceNames, request: TraceRequest) {
  const refuse = (problem: string) =>
    new InputError(`${request.name}: ${problem} ${headerOf(layout)}`);
  const [absent] = absentFrom(layout, names);
  if (absent !== undefined)
    throw refuse(`source ${quote(names.source.name)} needs a column ${quote(absent)}.`);
  const found = layout.values.flatMap((value) =>
    names.takers(value.name).flatMap(({ signal }): TraceColumn[] => {
      const mapping = converted(signal, value, names.mapped !== undefined);
      return mapping ? [{ ...inMillimetres(mapping, request.axis), index: value.index }] : [];
    }),
  );
  const firstOf = (fields: readonly TraceField[]) => {
    const [column] = fields.flatMap((field) => found.filter((some) => some.column === field));
    const [slip] = column ? [] : fields.flatMap((field) => slipIn(layout, names, field) ?? []);
    if (slip) throw refuse(slip);
    return column;
  };
  const motor = firstOf(['motor_position_mm']);
  if (!motor) throw refuse(noMotor(layout, request));
  const [scale, effort] = [firstOf(['scale_position_mm']), firstOf(EFFORT_FIELDS)];
  // Each kind of effort is read, since the first may be an empty column.
  if (scale || effort)
    return TRACE_COLUMNS.flatMap((field) => found.find(({ column }) => column === field) ?? []);
  throw refuse(
    'beside the position, a trace needs torque_nm, current_a or force_n for friction, or scale_position_mm for backlash.',
  );
}
