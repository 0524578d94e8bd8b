import { PanelBuilder as BarChart } from '@grafana/grafana-foundation-sdk/barchart';
import { board, plantAndMachine } from './board.js';
import { CHOSEN_AXES, columns, DATASOURCE, rows } from './influxql.js';
import { AXIS_LINK, figure, stateTable, table } from './panels.js';
import { sortBy, totals, without } from './transformations.js';

const DUE = `${CHOSEN_AXES} AND "due_at" >= 0 AND "due_at" <= \${__to}`;

const due = (fields: Record<string, string>) => rows(`SELECT ${columns(fields)} ${DUE}`);
const total = (title: string, value: string) =>
  figure(title, `SELECT ${value} ${DUE}`).noValue('0').span(8);

const PLACE = { Month: 'due_month', Plant: 'plant', Machine: 'machine', Part: 'part' };
const COST = { Cost: 'cost', Unpriced: 'unpriced' };
// `current` is 1 on every row, so its sum counts them.
const SUMS = { Quantity: 'current', ...COST };

export const plan = () =>
  board('plan', 'Maintenance plan')
    .description("Each axis's next replacement, at its earliest date, up to the time range's end.")
    .time({ from: 'now', to: 'now+1y' })
    .variables(plantAndMachine())
    .withPanel(total('Replacements due', 'count("id")'))
    .withPanel(total('Cost', 'sum("cost")'))
    .withPanel(total('Without a price', 'sum("unpriced")'))
    .withPanel(
      new BarChart()
        .title('Cost by month')
        .datasource(DATASOURCE)
        .withTarget(due({ Month: 'due_month', Cost: 'cost' }))
        .transformations([...totals(['Month'], ['Cost']), sortBy('Month')])
        .xField('Month')
        .unit('locale')
        .span(10)
        .height(11),
    )
    .withPanel(
      table('By month and machine')
        .withTarget(due({ ...PLACE, ...SUMS }))
        .transformations([
          ...totals(Object.keys(PLACE), Object.keys(SUMS)),
          // A sort takes one field, and is stable.
          ...['Machine', 'Plant', 'Month'].map(sortBy),
        ])
        .span(14)
        .height(11),
    )
    .withPanel(
      stateTable('Replacements')
        .withTarget(
          due({
            Axis: 'id',
            ...PLACE,
            Status: 'status_text',
            Earliest: 'replace_p10',
            Likely: 'likely_text',
            ...COST,
            Urgency: 'urgency',
          }),
        )
        .transformations([sortBy('Urgency'), without('Time', 'Urgency')])
        .dataLinks([AXIS_LINK])
        .height(14),
    );
