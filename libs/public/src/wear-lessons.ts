import { learnLessons, type WearLesson } from '#libs/prognosis';

/** The package has only ever offered lessons of wear, and its users read their fields. */
export const learnWearLessons = (...given: Parameters<typeof learnLessons>): WearLesson[] =>
  learnLessons(...given).filter((lesson) => lesson.signal !== 'duty');
