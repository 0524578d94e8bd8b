export { dueAt } from './content/demand.js';
export { fleetLifeReport, type FleetLifeReport } from './content/fleet-life.js';
export { fromCheckpoints, type ReportedAxis } from './content/reported-axis.js';
export { fileNameOf, MEDIA_TYPES, renderReport } from './formats/render.js';
export { measureFirstText } from './formats/wording.js';
export { cellText, readableTable, type ReportTable } from './formats/tables.js';
export * from './options.js';
