/**
 * Whether `filter` matches every topic that `subject`, a topic or another filter, does.
 * Not qlobber or mqtt-match: by them a right to `a/+` would grant `a/#`, and `#` would grant `$SYS`.
 */
function covers(filter: readonly string[], subject: readonly string[]): boolean {
  for (let index = 0; index < filter.length; index++) {
    const level = filter[index];
    const other = subject[index];
    if (level === other) continue;
    if (index === 0 && other?.startsWith('$')) return false;
    if (level === '#') return true;
    if (level !== '+' || other === undefined || other === '#') return false;
  }
  return filter.length === subject.length;
}

export function isTopicFilter(text: string): boolean {
  const isValid = (level: string, index: number, all: string[]) =>
    level === '#' ? index === all.length - 1 : level === '+' || !/[#+]/.test(level);
  return text !== '' && text.split('/').every(isValid);
}

/** A test of topics, or of filters, against a list of filters. */
export function within(filters: readonly string[]): (subject: string) => boolean {
  const split = filters.map((filter) => filter.split('/'));
  const hasAll = filters.includes('#');
  return (subject) => {
    if (hasAll && !subject.startsWith('$')) return true;
    const levels = subject.split('/');
    return split.some((filter) => covers(filter, levels));
  };
}
