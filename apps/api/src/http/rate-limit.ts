import { TokenBucket } from 'limiter';
import { LRUCache } from 'lru-cache';

const MOST_CLIENTS = 10_000;
const BURST_SECONDS = 2;

/** Gives a test of whether a client may make one more request. A rate of 0 is no limit. */
export function rateLimiter(perSecond: number): (client: string) => boolean {
  const bucketSize = BURST_SECONDS * perSecond;
  const memoMethod = () => {
    const bucket = new TokenBucket({
      bucketSize,
      tokensPerInterval: perSecond,
      interval: 'second',
    });
    return Object.assign(bucket, { content: bucketSize });
  };
  // The client longest unheard is forgotten, which at worst grants it one more burst.
  const buckets = new LRUCache<string, TokenBucket>({ max: MOST_CLIENTS, memoMethod });
  return (client) => buckets.memo(client).tryRemoveTokens(1);
}
