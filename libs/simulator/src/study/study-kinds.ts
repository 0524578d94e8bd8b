/** How one kind of plant differs from the others. */
export interface StudyTraits {
  /** All are fitted within a month and worked alike, so that for long no life has finished. */
  fittedTogether: boolean;
  /** Every screw wears steadily, and most nuts somewhat faster towards the end. */
  mildKnees: boolean;
  /** A new job starts from near the last one and not the usual one, so the duty drifts away. */
  lastingJobs: boolean;
  /** Lives of years, read once or twice a year. Some work by the season, many send nothing. */
  yearly: boolean;
}

const NONE = { fittedTogether: false, mildKnees: false, lastingJobs: false, yearly: false };

export const STUDY_KINDS = {
  mixed: NONE,
  'first-lives': { ...NONE, fittedTogether: true },
  'mild-knees': { ...NONE, mildKnees: true },
  'first-knees': { ...NONE, fittedTogether: true, mildKnees: true },
  'job-changes': { ...NONE, lastingJobs: true },
  'yearly-readings': { ...NONE, yearly: true },
} satisfies Record<string, StudyTraits>;

export type StudyKind = keyof typeof STUDY_KINDS;
