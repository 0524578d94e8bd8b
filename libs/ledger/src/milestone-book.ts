import {
  countUpTo,
  dutyRuleOf,
  withMarks,
  type DutyRule,
  type Mark,
  type Milestones,
  type MonitoredAxis,
} from '#libs/duty';

/** An axis's milestones and their duty rule, made again when asked for and not for each mark. */
export class MilestoneBook {
  private pending: Mark[] = [];
  private made?: DutyRule;
  /** The cuts of `made`, which a replacement is put into. */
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

  /** Another object after each change. */
  get rule(): DutyRule {
    if (this.made) return this.made;
    const rule = dutyRuleOf(this.axis, this.milestones);
    this.cuts = [...rule.cuts];
    return (this.made = { ...rule, cuts: this.cuts });
  }
}
