import { createHash, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

export const SCRYPT_HASH = /^scrypt:((?:[\da-f]{2}){8,64}):([\da-f]{64})$/i;

const MOST_WRONG_KEPT = 1000;

/** Runs slow work when it is this login's turn. */
type InTurn = (work: () => Promise<boolean>) => Promise<boolean>;
export type PasswordCheck = (given: Buffer, inTurn: InTurn) => Promise<boolean>;

const digest = (secret: string | Buffer) => createHash('sha256').update(secret).digest();
const derive = promisify<Buffer, Buffer, number, Buffer>(scrypt);

export function plainPassword(password: string): PasswordCheck {
  const right = digest(password);
  return async (given) => timingSafeEqual(digest(given), right);
}

/** Gateways share passwords and repeat them, so each is derived once, whether right or wrong. */
export function hashedPassword(text: string): PasswordCheck {
  const [, salt = '', hash = ''] = SCRYPT_HASH.exec(text) ?? [];
  const wrong = new Set<string>();
  let proven: Buffer | undefined;

  function knownVerdict(seen: Buffer): boolean | undefined {
    if (proven) return timingSafeEqual(seen, proven);
    return wrong.has(seen.toString('base64')) ? false : undefined;
  }

  async function prove(given: Buffer, seen: Buffer): Promise<boolean> {
    const derived = await derive(given, Buffer.from(salt, 'hex'), 32);
    const isRight = timingSafeEqual(derived, Buffer.from(hash, 'hex'));
    if (isRight) proven = seen;
    else wrong.add(seen.toString('base64'));
    const [oldest = ''] = wrong;
    if (wrong.size > MOST_WRONG_KEPT) wrong.delete(oldest);
    return isRight;
  }

  const underWay = new Map<string, Promise<boolean>>();
  return async (given, inTurn) => {
    const seen = digest(given);
    const key = seen.toString('base64');
    const verdict = knownVerdict(seen) ?? underWay.get(key);
    if (verdict !== undefined) return verdict;
    const proof = inTurn(async () => knownVerdict(seen) ?? prove(given, seen));
    underWay.set(key, proof);
    return proof.finally(() => underWay.delete(key));
  };
}
