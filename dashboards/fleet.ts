import { TimePickerBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { board, plantAndMachine } from './board.js';
import { CHOSEN_AXES, columns, rows } from './influxql.js';
import {
  AXIS_CELL,
  DATE,
  DAYS_LEFT,
  fixed,
  MILLIMETRES,
  STATUS_CELL,
  turning,
  WEAR_GAUGE,
  WRAPPED,
} from './looks.js';
import { placed, roleLamp, table, tile, updated, wide } from './panels.js';
import { sortBy, without } from './transformations.js';

const COUNTS = [
  ['Replace', 'is_replace', 'red', 'At a limit now.'],
  ['Plan', 'is_plan', 'orange', 'May reach a limit within its lead time.'],
  ['Unproven', 'is_unproven', 'text', 'Not due by the forecast, but short of evidence.'],
  ['OK', 'is_ok', 'green', 'Nothing to order, by its own readings or duty.'],
  ['Silent', 'stale', 'orange', 'Telemetry stopped. Also counted under its status.'],
  ['No data', 'is_no_data', 'text', 'Nothing to go by.'],
] as const;

const COLUMNS = columns({
  Axis: 'id',
  Machine: 'place',
  Status: 'status_text',
  'Days left': 'days_left',
  'Likely due': 'likely_at',
  Basis: 'basis',
  Limit: 'governed_by',
  Wear: 'wear_used',
  Backlash: 'backlash_mm',
  Needs: 'attention',
  Urgency: 'urgency',
});

const axes = () =>
  table('Axes by urgency', {
    Axis: wide(140, AXIS_CELL),
    Machine: wide(140),
    Status: wide(160, STATUS_CELL),
    'Days left': wide(85, DAYS_LEFT),
    'Likely due': wide(105, DATE),
    Basis: wide(90),
    Limit: wide(85),
    Wear: wide(130, WEAR_GAUGE),
    Backlash: wide(90, MILLIMETRES),
    Needs: {
      ...WRAPPED,
      color: fixed('orange'),
      noValue: ' ',
      'custom.cellOptions': { type: 'color-text' },
    },
  })
    .description(
      'Days left run to the early date (p10). An order is due a lead time before that: see the maintenance plan. Wear is the share of the way to the limit that comes first.',
    )
    .withTarget(rows(`SELECT ${COLUMNS} ${CHOSEN_AXES}`))
    .transformations([sortBy('Urgency'), without('Time', 'Urgency')]);

export function fleet() {
  const built = board('fleet')
    .timepicker(new TimePickerBuilder().hidden(true))
    .variables(plantAndMachine());
  for (const [index, [title, field, color, description]] of COUNTS.entries()) {
    const look = { unit: 'locale', noValue: '?', ...turning('gray', 1, color) };
    const count = tile(title, `SELECT sum("${field}") ${CHOSEN_AXES}`, look, 44);
    built.withPanel(placed(count.description(description), [3 * index, 0, 3, 3]));
  }
  return built
    .withPanel(placed(updated(), [18, 0, 3, 3]))
    .withPanel(placed(roleLamp('Forecaster', 'forecaster'), [21, 0, 3, 3]))
    .withPanel(placed(axes(), [0, 3, 24, 24]));
}
