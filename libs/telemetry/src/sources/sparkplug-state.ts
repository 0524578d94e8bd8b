import { isObject } from './frame.js';

/** A host application's STATE, as Sparkplug 3 has it. */
export function stateMessage(hostId: string, online: boolean, timestamp: number) {
  const payload = Buffer.from(JSON.stringify({ online, timestamp }));
  return { topic: `spBv1.0/STATE/${hostId}`, payload, qos: 1, retain: true } as const;
}

export function saysOffline(payload: Buffer): boolean {
  try {
    const state: unknown = JSON.parse(payload.toString());
    return isObject(state) && state.online === false;
  } catch {
    return false;
  }
}
