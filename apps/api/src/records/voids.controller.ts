import { Body, Controller, Inject, Param } from '@nestjs/common';
import { z } from 'zod';
import { isoTime, VOID_SCOPES, voidsOf } from '#libs/duty';
import { InputError } from '#libs/errors';
import { overDragMeans, withinFutureRecords } from '#libs/ledger';
import { Backend, CurrentFleet, hostClock } from '#libs/runtime';
import {
  checkAgainst,
  endsLifeWithReading,
  parseTimestamp,
  readRecord,
  withReadingBefore,
} from '#libs/telemetry';
import { AxesService } from '../axes/axes.service.js';
import { checkedJson, Route } from '../http/route.js';

const time = z.union([z.string(), z.number()]);

const voidSchema = z.strictObject({
  from: time,
  to: time.optional().describe('Included, and a date as a whole day; default the same as from'),
  scope: z.enum(VOID_SCOPES).default('all'),
  reason: z.string().max(500).optional(),
  instead: z
    .array(z.record(z.string(), z.unknown()))
    .max(100)
    .default([])
    .describe('Records that correct it. One whose time is voided is stored just after the void'),
});

@Controller()
export class VoidsController {
  constructor(
    @Inject(AxesService) private readonly axes: AxesService,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
    @Inject(Backend) private readonly backend: Backend,
  ) {}

  @Route({
    method: 'post',
    path: '/api/v1/axes/:id/voids',
    summary: 'Set a wrong reading, event or stretch of history aside, and perhaps correct it',
    body: voidSchema,
    status: 202,
    response: z.object({
      from: z.iso.datetime(),
      to: z.iso.datetime(),
      scope: z.enum(VOID_SCOPES),
    }),
  })
  async postVoid(@Param('id') id: string, @Body() text?: string) {
    const monitored = this.axes.axis(id);
    const axis = monitored.id;
    const { scope, reason, instead, ...times } = checkedJson(voidSchema, text);
    const { timezone } = this.fleet.value;
    const now = hostClock.now();
    const from = Math.max(0, parseTimestamp(times.from, timezone, 'from'));
    const last = times.to ?? times.from;
    const wholeDay = /^\d{4}-\d\d-\d\d$/.test(String(last));
    const to = parseTimestamp(wholeDay ? `${last}T23:59:59.999` : last, timezone, 'to');
    if (to < from) throw new InputError('"to" is before "from".');
    const { store } = this.backend;
    // Just after the clock is put right, `now` is still the wrong time.
    const earliest = Math.min(now, hostClock.wall());
    const asked = await withinFutureRecords(store, axis, { from, to, scope, reason }, earliest);
    const stretch = await overDragMeans(store, axis, asked);
    const earlier = (await this.backend.log.checkpoints()).get(axis)?.milestones.voids ?? [];
    const voids = voidsOf([...earlier, stretch], scope).sort((a, b) => a.from - b.from);
    const freeTime = (ts: number) =>
      voids.reduce((t, v) => (t >= v.from && t <= v.to ? v.to + 1 : t), ts);
    const records = instead
      .map((raw) => readRecord(raw, { timezone, now, latest: hostClock.latest(), live: true }))
      .flatMap((record) => {
        if (!endsLifeWithReading(record)) return [{ ...record, ts: freeTime(record.ts) }];
        // The reading goes 1 ms before the event, and neither may fall in a void.
        let ts = freeTime(record.ts - 1);
        while (freeTime(ts + 1) !== ts + 1) ts = freeTime(ts + 1);
        return withReadingBefore({ ...record, ts: ts + 1 }, 1);
      });
    for (const record of records) checkAgainst(monitored, record);
    await this.backend.log.append([{ axis, void: stretch, records }]);
    return { from: isoTime(stretch.from), to: isoTime(stretch.to), scope };
  }
}
