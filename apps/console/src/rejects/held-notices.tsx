import type { HeldDocument } from '#api';
import { moment } from '../display/dates.js';
import { count, plural } from '../display/figures.js';
import { Notice } from '../display/notice.js';
import { usePolled } from '../service/polling.js';

function sentence({ reason, cause, records, last_held_at }: HeldDocument['axes'][number]): string {
  const held = `${plural(records, 'record is', 'records are')} held`;
  if (reason === 'set_aside') return `is set aside, and ${held}. ${cause}`;
  if (reason === 'being_counted') return `is catching up: ${held} yet.`;
  const last = last_held_at ? `, the last from ${moment(last_held_at)}` : '';
  return `is not in the fleet file. ${held}${last}. List the axis to have them counted.`;
}

/** The axes whose records are kept and not counted. */
export function HeldNotices({ most = Infinity }: { most?: number }) {
  const axes = usePolled<HeldDocument>('held').data?.axes ?? [];
  if (axes.length === 0) return null;
  return (
    <section class="pile held" aria-label="Held records">
      {axes.slice(0, most).map((held) => (
        <Notice key={held.axis} tone={held.reason === 'set_aside' ? 'critical' : 'warning'}>
          <strong>{held.axis}</strong> {sentence(held)}
        </Notice>
      ))}
      {axes.length > most && <a href="#/rejects">And {count(axes.length - most)} more</a>}
    </section>
  );
}
