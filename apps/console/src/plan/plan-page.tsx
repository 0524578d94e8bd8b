import type { FleetPage, Plan } from '#api';
import { fromNow } from '../display/dates.js';
import { Notice, Progress } from '../display/notice.js';
import { PlaceFilters, usePlace } from '../round/place-filters.js';
import { usePolled } from '../service/polling.js';
import { JobList } from './job-list.js';
import { TakeAway } from './take-away.js';
import { Unplanned } from './unplanned.js';
import { calendarDay, placeOf, totalText } from './wording.js';

/** A plan covers the whole fleet, and does not change by the second. */
const EVERY_MS = 30_000;

function Lists({ plan }: { plan: Plan }) {
  const { stops, period, currency } = plan;
  const hasStops = stops.length > 0;
  return (
    <>
      {(plan.before_first_stop.length > 0 || !hasStops) && (
        <JobList
          title={hasStops ? 'May not reach the first stop' : `Due by ${calendarDay(period.to)}`}
          items={plan.before_first_stop}
          total={plan.before_first_stop_total}
          currency={currency}
        />
      )}
      {stops.map((stop) => {
        const when = stop.date === period.from ? 'today' : fromNow(stop.date, period.from);
        return (
          <JobList
            key={JSON.stringify([stop.date, stop.plant, stop.machine])}
            title={`${stop.name}, ${calendarDay(stop.date)}`}
            note={[placeOf(stop), when].filter(Boolean).join(' · ')}
            items={stop.axes}
            total={stop.total}
            currency={currency}
          />
        );
      })}
      <Unplanned title="Due later" items={plan.later} />
      <Unplanned title="No date, so not planned" items={plan.undated} open />
    </>
  );
}

export function PlanPage() {
  const { plant, asked } = usePlace();
  const polled = usePolled<Plan>(`plan?${asked}`, EVERY_MS);
  const ofPlant = new URLSearchParams({ plant, limit: '1' }).toString();
  const names = usePolled<FleetPage>(`fleet?${ofPlant}`, EVERY_MS).data;
  const plan = polled.data;
  return (
    <>
      <h1>Replacement plan</h1>
      {plan && (
        <p class="lede quiet">
          {placeOf(plan) || 'Whole fleet'}, as of {calendarDay(plan.period.from)}.{' '}
          {totalText(plan.total, plan.currency)}.
        </p>
      )}
      <div class="filters even unprinted">
        <PlaceFilters page={names} />
      </div>
      <Progress of={polled} />
      {plan?.warnings.map((text) => (
        <Notice key={text} tone="info">
          {text}
        </Notice>
      ))}
      {plan && <Lists plan={plan} />}
      <p class="quiet small">
        An axis is listed at the last stop before its early date (p10), when it has a chance of one
        in ten of being at its limit. Its part is ordered a lead time before that stop.
      </p>
      <TakeAway scope={Object.fromEntries(new URLSearchParams(asked))} />
    </>
  );
}
