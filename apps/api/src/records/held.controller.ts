import { Controller, Inject } from '@nestjs/common';
import { z } from 'zod';
import { isoTime } from '#libs/duty';
import { axisNamed, unownedHistory, unownedOf, type Fleet } from '#libs/fleet';
import { Backend, CurrentFleet } from '#libs/runtime';
import { Route } from '../http/route.js';

const heldSchema = z.object({
  axes: z.array(
    z.object({
      axis: z.string(),
      reason: z.enum(['unlisted', 'set_aside', 'being_counted']),
      cause: z.string().nullable().describe('Why it is set aside'),
      records: z.number(),
      first_held_at: z.iso.datetime().nullable(),
      last_held_at: z.iso.datetime().nullable(),
    }),
  ),
  unowned: z
    .array(z.object({ axis: z.string(), text: z.string() }))
    .describe('Ids with stored history that no listed axis owns, each with the mend'),
});

export type HeldDocument = z.infer<typeof heldSchema>;

/** Chosen: history loses its owner by a change of the fleet, and otherwise only rarely. */
const UNOWNED_FOR_MS = 60_000;

@Controller()
export class HeldController {
  private known?: { fleet: Fleet; at: number; ids: string[] };

  constructor(
    @Inject(Backend) private readonly backend: Backend,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
  ) {}

  /** Listing the store's axes is too slow for each poll of each console. */
  private async unowned(): Promise<string[]> {
    const [fleet, at] = [this.fleet.value, performance.now()];
    if (this.known?.fleet !== fleet || at - this.known.at > UNOWNED_FOR_MS)
      this.known = { fleet, at, ids: unownedOf(fleet, await this.backend.store.axes()) };
    return this.known.ids;
  }

  @Route({
    method: 'get',
    path: '/api/v1/held',
    summary: 'The axes that are not in the fleet file or are set aside, and their waiting records',
    response: heldSchema,
  })
  async listHeld(): Promise<HeldDocument> {
    const listed = this.fleet.value.axes;
    const checkpoints = await this.backend.log.checkpoints();
    const holds = new Map((await this.backend.store.holds()).map((hold) => [hold.axis, hold]));
    const setAside = [...listed.keys()].filter((id) => checkpoints.get(id)?.setAside);
    const axes = [...new Set([...setAside, ...holds.keys()])].map((axis) => {
      const hold = holds.get(axis);
      const cause = (listed.has(axis) && checkpoints.get(axis)?.setAside) || null;
      const waits = cause ? 'set_aside' : 'being_counted';
      return {
        axis,
        reason: axisNamed(this.fleet.value, axis) ? waits : 'unlisted',
        cause,
        records: hold?.records ?? 0,
        first_held_at: hold ? isoTime(hold.first.ts) : null,
        last_held_at: hold ? isoTime(hold.last.ts) : null,
      } as const;
    });
    const unowned = await this.unowned();
    return { axes, unowned: unowned.map((axis) => ({ axis, text: unownedHistory(axis) })) };
  }
}
