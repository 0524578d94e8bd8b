import { parsed } from '#libs/text';

/** A host application's STATE, as Sparkplug 3 has it. */
export function stateMessage(hostId: string, online: boolean, timestamp: number) {
  const payload = Buffer.from(JSON.stringify({ online, timestamp }));
  return { topic: `spBv1.0/STATE/${hostId}`, payload, qos: 1, retain: true } as const;
}

export const saysOffline = (payload: Buffer): boolean =>
  parsed<{ online?: unknown }>(payload.toString())?.online === false;
