import {
  countUpTo,
  dutyRuleOf,
  withMarks,
  type DutyRule,
  type Mark,
  type Milestones,
  type MonitoredAxis,
} from '#libs/duty';

/** The duty rule that follows from an axis's replacements and voids. It is rebuilt only on demand. */
export class CurrentDutyRule {
  private pending: Mark[] = [];
  private made?: DutyRule;
  /** The cuts of `made`. A replacement is inserted here, which is cheaper than a rebuild. */
  private cuts: number[] = [];

  constructor(
    private readonly axis: MonitoredAxis,
    private known: Milestones,
  ) {}

  add(mark: Mark): void {
    this.pending.push(mark);
    if (mark.voids.length > 0) this.made = undefined;
    if (!this.made) return;
    const index = countUpTo(this.cuts, mark.ts);
    if (this.cuts[index - 1] !== mark.ts) this.cuts.splice(index, 0, mark.ts);
    this.made = { ...this.made };
  }

  get milestones(): Milestones {
    if (this.pending.length > 0) this.known = withMarks(this.known, this.pending.splice(0));
    return this.known;
  }

  /** A new object after each change, so callers can tell a change by identity. */
  get rule(): DutyRule {
    if (this.made) return this.made;
    const rule = dutyRuleOf(this.axis, this.milestones);
    this.cuts = [...rule.cuts];
    return (this.made = { ...rule, cuts: this.cuts });
  }
}
