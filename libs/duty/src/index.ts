export { countUpTo, firstAbove } from './binary-search.js';
export { groupBy } from './group-by.js';
export { historyFromRecords, joinDays, joinDuty, withClockFault } from './history/assemble.js';
export { dutyOfHours, faultsAfter, rollUp, type DailyHistory } from './history/daily.js';
export type {
  AxisHistory,
  BacklashReading,
  DragReading,
  DutySegment,
  DutySums,
  Maintenance,
} from './history/history.js';
export {
  addDuty,
  addLoad,
  chargeUnknownLoad,
  currentLifeDuty,
  dutyBetween,
  equivalentLoadN,
  lifeDuty,
  lifeStart,
  noDuty,
  standInLoadN,
  type LifeDuty,
} from './history/life.js';
export {
  distinctVoids,
  markOf,
  markOfVoid,
  mergeMarks,
  readingsOf,
  standingVoids,
  VOID_SCOPES,
  voidKey,
  type Mark,
  type Void,
} from './history/mark.js';
export {
  dutyRuleOf,
  isVoided,
  NO_MILESTONES,
  standingReplacements,
  unvoided,
  voidsOf,
  withMarks,
  type Milestones,
} from './history/milestones.js';
export { remarkOn, subjectsOf, type DatedNote, type Subject } from './history/notes.js';
export { placesAt, profilesOf, type Profile } from './history/profiles.js';
export { ratePart, ratingOf } from './history/rate-duty.js';
export { isFromDrive, type FrictionReading } from './history/readings.js';
export {
  asLogged,
  axisAt,
  lifeStarts,
  ownInstallation,
  replacementTimes,
  screwNamesOf,
} from './history/screw-changes.js';
export {
  condenseMarks,
  firstUnthinnedDay,
  highest,
  levelOf,
  SAME_PLACE_MM,
} from './history/thinning.js';
export { wornSpotReadings, wornSpots, worstReadings } from './history/worn-spots.js';
export { addDrag, addSample, hoursOf, type DutyRule } from './hours/accumulate.js';
export { combineHours } from './hours/combine.js';
export {
  copyHeld,
  hold,
  loadOf,
  nothingHeld,
  sameHeld,
  type Counter,
  type Held,
  type Signal,
} from './hours/held.js';
export {
  copyHour,
  emptyHour,
  hasDragMean,
  meanOf,
  MOST_DRAG_READINGS_AN_HOUR,
  type DutyPart,
  type HourlyDuty,
  type Tally,
} from './hours/hourly-duty.js';
export {
  hasMark,
  mergeSample,
  mergeSamples,
  mergeValue,
  sameSample,
  sampleOf,
} from './hours/merge.js';
export { isRetired, type EarlierScrew, type MonitoredAxis } from './monitored-axis.js';
export { Periods, type Period } from './periods.js';
export {
  carriesDuty,
  CONDITION_FIELDS,
  DUTY_FIELDS,
  MAINTENANCE_EVENTS,
  NUMBER_FIELDS,
  READING_FIELDS,
  READING_METHODS,
  REMARK_FIELDS,
  REPLACEMENT_REASONS,
  SAMPLE_FIELDS,
  SPEED_SOURCES,
  STORED_FIELDS,
  WRAP_FIELDS,
  type MaintenanceEvent,
  type NumberField,
  type ReadingMethod,
  type Remark,
  type RemarkField,
  type ReplacementReason,
  type Sample,
  type SampleField,
  type SpeedSource,
  type StoredField,
  type TelemetryRecord,
} from './record.js';
export { ArrivalWatch, CLOCK_TOLERANCE_MS, type Arrivals } from './signals/arrivals.js';
export { signalFaultSd, suspectShare } from './signals/fault-uncertainty.js';
export { SIGNAL_FAULT_KINDS, type SignalFault } from './signals/signal-fault.js';
export { faultOf, type Detection } from './signals/symptoms.js';
export type { Watch } from './signals/watch.js';
export { DAY_MS, HOUR_MS, isoTime, MINUTE_MS, startOfDay, startOfHour, WEEK_MS } from './time.js';
export { counted, dayOf, figure, percent, placeOf } from './wording.js';
export * from './stroke/index.js';
