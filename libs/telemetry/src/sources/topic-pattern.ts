const LABEL = /^\{(\w+)\}$/;
/** The prefix of a shared subscription, which the topics of its messages do not have. */
const SHARE = /^\$(share\/[^/]+|queue)\//;

/**
 * An MQTT filter in which `{label}` is a `+` that names its level.
 * Not mqtt-pattern, whose `+` misses an empty level and which takes twice as long.
 */
export class TopicPattern {
  readonly filter: string;
  private readonly levels: string[];
  private readonly labels: Array<string | undefined>;

  constructor(pattern: string) {
    const share = SHARE.exec(pattern)?.[0] ?? '';
    const levels = pattern.slice(share.length).split('/');
    this.labels = levels.map((level) => LABEL.exec(level)?.[1]);
    this.levels = levels.map((level, index) => (this.labels[index] ? '+' : level));
    this.filter = share + this.levels.join('/');
  }

  get root(): string {
    return this.levels[0] ?? '';
  }

  levelOf(label: string): number {
    return this.labels.indexOf(label);
  }

  /** The labels of a topic's levels; null if it does not match. */
  match(levels: readonly string[]): Record<string, string> | null {
    const found: Record<string, string> = {};
    for (const [index, wanted] of this.levels.entries()) {
      if (wanted === '#') return found;
      const level = levels[index];
      if (level === undefined || (wanted !== '+' && wanted !== level)) return null;
      const label = this.labels[index];
      if (label) found[label] = level;
    }
    return levels.length === this.levels.length ? found : null;
  }
}
