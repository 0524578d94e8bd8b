import type { Need } from '#api';

export const NEED_WORDS: Record<Need, { noun: string; advice: string }> = {
  confirmation: { noun: 'a second reading', advice: 'Measure it again.' },
  reading: { noun: 'a reading', advice: 'Measure it.' },
  backlash_limit: { noun: 'a limit', advice: 'Set its backlash limit.' },
  load: { noun: 'a load', advice: 'Give it a load to go by.' },
  rating: { noun: 'a rating', advice: 'Check its rating.' },
};
