import { TokenBucket } from 'limiter';

const MOST_CLIENTS = 10_000;
const BURST_SECONDS = 2;

/** Gives a test of whether a client may make one more request. A rate of 0 is no limit. */
export function rateLimiter(perSecond: number): (client: string) => boolean {
  const buckets = new Map<string, TokenBucket>();
  const bucketSize = BURST_SECONDS * perSecond;
  return (client) => {
    let bucket = buckets.get(client);
    if (!bucket) {
      // The oldest client is forgotten, which at worst grants it one more burst.
      if (buckets.size >= MOST_CLIENTS) buckets.delete(buckets.keys().next().value ?? '');
      bucket = new TokenBucket({ bucketSize, tokensPerInterval: perSecond, interval: 'second' });
      bucket.content = bucketSize;
      buckets.set(client, bucket);
    }
    return bucket.tryRemoveTokens(1);
  };
}
