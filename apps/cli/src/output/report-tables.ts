import {
  cellText,
  measureFirstText,
  readableTable,
  type FleetLifeReport,
  type ReportTable,
  type TableName,
  type Units,
} from '#libs/report';
import { table, type Column } from './print.js';

type Row = ReportTable['rows'][number];

/** Keeps users' text from carrying escape codes to the terminal. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, '?');
const wrapped = (text: string) => text.replace(/(?=.{81})(.{1,80}) /g, '$1\n');

export function reportTables(report: FleetLifeReport, names: readonly TableName[], units: Units) {
  const sections = names.map((name) => {
    const { title, columns, rows } = readableTable(report, name, units);
    const shown = columns.map((column, index): Column<Row> => {
      const cell = (row: Row) => wrapped(printable(cellText(row[index] ?? null, column)));
      return { title: column.title, right: column.digits !== undefined, cell };
    });
    return `${title}\n${rows.length > 0 ? table(shown, rows) : 'None.'}`;
  });
  const first = measureFirstText(report);
  return [...(first === null ? [] : [wrapped(printable(first))]), ...sections].join('\n\n');
}
