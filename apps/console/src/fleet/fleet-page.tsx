import type { FleetPage, FleetQuery } from '#api';
import { count, plural } from '../display/figures.js';
import { Progress } from '../display/notice.js';
import { Pager, useOffset } from '../display/pager.js';
import { HeldNotices } from '../rejects/held-notices.js';
import { PlaceFilters } from '../round/place-filters.js';
import { usePolled } from '../service/polling.js';
import { changeQuery, useAddress } from '../shell/address.js';
import { FleetTable } from './fleet-table.js';
import { headline } from './headline.js';

const PAGE_SIZE = 50;
const FILTERS = ['q', 'plant', 'machine', 'status'] satisfies Array<keyof FleetQuery>;
const TILES = {
  replace: { name: 'Replace', meaning: 'At a limit now', light: 'replace' },
  plan: { name: 'Plan', meaning: 'Within lead time', light: 'plan' },
  unproven: { name: 'Unproven', meaning: 'Short of evidence', light: 'unproven' },
  proven: { name: 'OK', meaning: 'Not due yet', light: 'ok' },
  silent: { name: 'Silent', meaning: 'Telemetry stopped', light: 'silent' },
  no_data: { name: 'No data', meaning: 'Never heard from', light: 'no_data' },
} satisfies Partial<Record<keyof FleetPage['counts'], object>>;

const filterBy = (changes: Partial<Record<(typeof FILTERS)[number], string>>) =>
  changeQuery({ ...changes, offset: 0 });

const Counts = ({ counts, chosen }: { counts: FleetPage['counts']; chosen: string }) => (
  <div class="counts" role="group" aria-label="Filter by status">
    {(Object.keys(TILES) as Array<keyof typeof TILES>).map((status) => (
      <button
        key={status}
        class={counts[status] > 0 ? TILES[status].light : 'none'}
        aria-pressed={status === chosen}
        onClick={() => filterBy({ status: status === chosen ? '' : status })}
      >
        <strong>{count(counts[status])}</strong> <span>{TILES[status].name}</span>{' '}
        <small>{TILES[status].meaning}</small>
      </button>
    ))}
  </div>
);

export function FleetView() {
  const { query } = useAddress();
  const chosen = (name: (typeof FILTERS)[number]) => query.get(name) ?? '';
  const filters = FILTERS.filter(chosen).map((name) => [name, chosen(name)]);
  const asked = new URLSearchParams(filters).toString();
  const polled = usePolled<FleetPage>(`fleet?limit=${PAGE_SIZE}&offset=${useOffset()}&${asked}`);
  const page = polled.data;
  const clear = () => filterBy(Object.fromEntries(FILTERS.map((name) => [name, ''])));
  return (
    <>
      <h1>{page ? headline(page) : 'Fleet'}</h1>
      <HeldNotices most={3} />
      {page && <Counts counts={page.counts} chosen={chosen('status')} />}
      <div class="filters" role="search">
        <label class="field">
          Search
          <input
            type="search"
            placeholder="Axis, machine, part"
            value={chosen('q')}
            onInput={(event) => filterBy({ q: event.currentTarget.value })}
          />
        </label>
        <PlaceFilters page={page} />
      </div>
      {asked && (
        <div class="buttons">
          <span role="status">{page && plural(page.total, 'axis matches', 'axes match')}</span>
          <button class="link" onClick={clear}>
            Clear filters
          </button>
        </div>
      )}
      <Progress of={polled} />
      {page?.total === 0 && !asked && <p class="empty">The fleet file has no axes.</p>}
      {page && page.total > 0 && (
        <>
          <FleetTable page={page} />
          <p class="quiet small">
            A bar runs from the early date (p10) to the late one (p90), and its dot is the likely
            date (p50). ~ marks a date that is estimated, not measured. The{' '}
            <a href="#/plan">plan</a> says what to replace at each stop, and when to order it.
          </p>
        </>
      )}
      {page && <Pager total={page.total} size={PAGE_SIZE} />}
    </>
  );
}
