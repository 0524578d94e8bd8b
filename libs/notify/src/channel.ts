import { createHash } from 'node:crypto';
import type { Alert } from '#libs/alerts';

/** A notification with what a reader needs to find the axis. */
export interface Notice {
  id: string;
  alert: Alert;
  plant: string | null;
  machine: string | null;
  /** The axis's page in the console, where its address is known. */
  link: string | null;
}

/** For a channel with several recipients: what has become of each. It is saved in the outbox. */
export interface Recipients {
  isSettled(address: string): boolean;
  /** The recipient has it or, with a fault, has refused it for good. */
  settle(address: string, fault?: string): void;
}

/** Another try would get the same answer. */
export class RefusedForGood extends Error {}

/** The other end has said how long to leave it alone. */
export class AskedToWait extends Error {
  constructor(
    message: string,
    readonly waitMs: number,
  ) {
    super(message);
  }
}

export interface Channel {
  /** Stays the same across restarts, and gives no secret away. */
  name: string;
  /** Resolves once the other end has accepted it. */
  send(notice: Notice, recipients: Recipients): Promise<void>;
  close?(): Promise<void> | void;
}

export const SEND_TIMEOUT_MS = 10_000;

export const channelName = (kind: string, address: string): string =>
  `${kind}-${createHash('sha256').update(address).digest('hex').slice(0, 8)}`;

export const headline = ({ alert }: Notice): string => `${alert.axis}: ${alert.title}`;

export function paragraphs({ alert, plant, machine }: Notice): string[] {
  const place = [plant && `Plant: ${plant}`, machine && `Machine: ${machine}`].filter(Boolean);
  const text = [alert.message, `Likely cause: ${alert.cause}`, `What to do: ${alert.action}`];
  return place.length > 0 ? [...text, place.join(', ')] : text;
}

/** The body of a plain webhook and of an MQTT message. */
export const plainJson = (notice: Notice): string =>
  JSON.stringify({ type: 'alert', axis: notice.alert.axis, ...notice });
