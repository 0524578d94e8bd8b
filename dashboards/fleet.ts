import { TimePickerBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { board, plantAndMachine } from './board.js';
import { CHOSEN_AXES, columns, rows } from './influxql.js';
import { AXIS_LINK, figure, OUTLOOK, stateTable } from './panels.js';
import { sortBy, without } from './transformations.js';

const COUNT = `SELECT count("id") ${CHOSEN_AXES}`;

const count = (title: string, condition: string, color: string) =>
  figure(title, `${COUNT} AND ${condition}`, color).noValue('0').span(4);

const COLUMNS = columns({
  Axis: 'id',
  Plant: 'plant',
  Machine: 'machine',
  ...OUTLOOK,
  Alerts: 'alerts',
  Urgency: 'urgency',
});

export const fleet = () =>
  board('fleet', 'Fleet')
    .timepicker(new TimePickerBuilder().hidden(true))
    .variables(plantAndMachine())
    .withPanel(count('Replace now', `"status" = 'replace'`, 'red'))
    .withPanel(count('Plan', `"status" = 'plan'`, 'orange'))
    .withPanel(count('OK', `"light" = 'ok'`, 'green'))
    .withPanel(count('Silent or no data', `("stale" = 1 OR "status" = 'no_data')`, 'text'))
    .withPanel(count('With alerts', `"alerts" != ''`, 'text'))
    .withPanel(figure('Axes', COUNT).span(4))
    .withPanel(
      stateTable('Axes by urgency')
        .description('Earliest, likely and latest are the 10, 50 and 90 % dates of replacement.')
        .withTarget(rows(`SELECT ${COLUMNS} ${CHOSEN_AXES}`))
        .transformations([sortBy('Urgency'), without('Time', 'Urgency')])
        .dataLinks([AXIS_LINK])
        .height(20),
    );
