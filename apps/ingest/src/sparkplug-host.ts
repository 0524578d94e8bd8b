import { hostClock } from '#libs/runtime';
import { saysOffline, stateMessage } from '#libs/telemetry';

export type StateMessage = ReturnType<typeof stateMessage>;

/** Tells Sparkplug nodes whether screwlife is listening, so that they store and forward. */
export class SparkplugHost {
  readonly topic: string;
  private sessionTs = 0;

  constructor(private readonly id: string) {
    this.topic = stateMessage(id, false, 0).topic;
  }

  /** Begins a session, and gives its will. Nodes ignore a STATE that is older than the last. */
  begin(): StateMessage {
    this.sessionTs = Math.max(hostClock.now(), this.sessionTs + 1);
    return stateMessage(this.id, false, this.sessionTs);
  }

  birth(): StateMessage {
    return stateMessage(this.id, true, this.sessionTs);
  }

  death(): StateMessage {
    return stateMessage(this.id, false, Math.max(hostClock.now(), this.sessionTs));
  }

  /** The will of an earlier session may come after this one's birth, which must then be repeated. */
  isDeniedBy(topic: string, payload: Buffer): boolean {
    return topic === this.topic && saysOffline(payload);
  }
}
