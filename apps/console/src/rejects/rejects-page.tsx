import { useState } from 'preact/hooks';
import type { Reject } from '#api';
import { moment } from '../display/dates.js';
import { count } from '../display/figures.js';
import { Progress } from '../display/notice.js';
import { usePolled } from '../service/polling.js';
import { HeldNotices } from './held-notices.js';

const STEP = 50;
const MOST_SHOWN = 1000;

export function RejectsPage() {
  const [limit, setLimit] = useState(STEP);
  const polled = usePolled<{ total: number; rejects: Reject[] }>(`rejects?limit=${limit}`);
  const { total, rejects = [] } = polled.data ?? {};
  return (
    <>
      <h1>Rejects</h1>
      <p class="quiet lede">
        Messages and records that could not be used, and why. None of them is counted, but those of
        an axis that is not in the fleet file are held until it is.
      </p>
      <HeldNotices />
      <Progress of={polled} />
      {total === 0 && <p class="empty">Nothing has been rejected.</p>}
      {total !== undefined && total > 0 && (
        <>
          <ul class="card flush rejects">
            {rejects.map(({ at, source, axis, reason, payload }, index) => (
              <li key={total - index}>
                <p>{reason}</p>
                <small>{[moment(at), source, axis].filter(Boolean).join(' · ')}</small>
                {payload && <pre>{payload}</pre>}
              </li>
            ))}
          </ul>
          <div class="pager">
            <span>
              The newest {count(rejects.length)} of {count(total)}
            </span>
            {limit < Math.min(total, MOST_SHOWN) && (
              <button onClick={() => setLimit(limit + STEP)}>Show more</button>
            )}
          </div>
        </>
      )}
    </>
  );
}
