export {
  simulatedPlant,
  type PlantOptions,
  type SimulatedAxis,
  type SimulatedPlant,
} from './plant.js';
export {
  studyFleet,
  type StudyAxis,
  type StudyFleet,
  type StudyOptions,
} from './study/study-fleet.js';
export { STUDY_KINDS, type StudyKind } from './study/study-kinds.js';
