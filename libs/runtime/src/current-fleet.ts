import type { Fleet } from '#libs/fleet';

/** The fleet that is in force. */
export class CurrentFleet {
  /** What is wrong with a newer one that could not be used. */
  fault: string | null = null;
  private readonly listeners: Array<(fleet: Fleet) => void> = [];

  constructor(public value: Fleet) {}

  onChange(listener: (fleet: Fleet) => void): void {
    this.listeners.push(listener);
  }

  replace(fleet: Fleet): void {
    this.value = fleet;
    this.fault = null;
    for (const listener of this.listeners) listener(fleet);
  }
}
