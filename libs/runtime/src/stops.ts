/** The steps that stop what has been started, in the reverse of their order. */
export class Stops {
  private readonly steps: Array<() => Promise<unknown>> = [];

  push(...steps: Array<() => Promise<unknown>>): void {
    this.steps.push(...steps);
  }

  /** Takes every step, or one that fails would leave the process running. Throws the first fault. */
  async run(): Promise<void> {
    const faults: unknown[] = [];
    for (const step of this.steps.splice(0).reverse()) {
      try {
        await step();
      } catch (error) {
        faults.push(error);
      }
    }
    if (faults.length > 0) throw faults[0];
  }
}
