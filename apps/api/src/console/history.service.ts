import { Inject, Injectable } from '@nestjs/common';
import { lastDutyTsOf } from '#libs/ledger';
import { reliabilityFactor } from '#libs/mechanics';
import {
  axisReport,
  currentLifeDuty,
  joinDays,
  lifeStart,
  pastLives,
  startOfHour,
} from '#libs/prognosis';
import { Backend } from '#libs/runtime';
import { AxesService } from '../axes/axes.service.js';
import { dragByDay, dragLimitNm, dutyByDay, fatigueLine, readingRows } from './history-series.js';
import type { HistoryDocument } from './history.schema.js';

@Injectable()
export class HistoryService {
  constructor(
    @Inject(Backend) private readonly backend: Backend,
    @Inject(AxesService) private readonly axes: AxesService,
  ) {}

  async of(id: string): Promise<HistoryDocument> {
    const axis = this.axes.axis(id);
    const checkpoint = (await this.backend.log.checkpoints()).get(id);
    const outlook = await this.axes.outlook(id);
    const { history, prognosis } = outlook ?? { history: joinDays([], []), prognosis: null };
    const now = Date.now();
    const lastSeen = checkpoint?.lastSeen ?? null;
    const lastDutyTs = lastDutyTsOf(checkpoint);
    const asOf = outlook?.asOf ?? startOfHour(now);
    const duty = currentLifeDuty(axis, history, asOf);
    const report = axisReport(axis, { duty, prognosis, asOf, lastSeen, lastDutyTs, now });
    const start = lifeStart(axis, history.events, asOf);
    const since = start ?? -Infinity;
    // The store runs ahead of the checkpoint, and a reading must not show before it is judged.
    const judged = ({ ts }: { ts: number }) => ts <= (lastSeen ?? -Infinity);
    return {
      now,
      axis: report,
      part_number: axis.partNumber ?? null,
      life_start: start,
      last_telemetry: lastDutyTs,
      limits: {
        backlash_mm: axis.backlashLimitMm ?? null,
        life_used: axis.screw.kind === 'lead' ? null : reliabilityFactor(axis.reliability),
        drag_torque_nm: report.models.preload && dragLimitNm(axis, history, since),
      },
      readings: readingRows(history.readings.filter(judged), prognosis),
      events: history.events.filter(judged),
      voids: checkpoint?.milestones.voids ?? [],
      band: prognosis?.band ?? [],
      days: dutyByDay(history.segments),
      fatigue: fatigueLine(axis, history.segments, since, report),
      drag: dragByDay(history, since),
      past_lives: pastLives(axis, history, asOf).map((life) => ({
        start: life.start,
        end: life.end,
        operating_hours: life.operatingHours,
        travel_km: life.travelKm,
        backlash_mm: life.backlashMm,
        life_used: life.lifeUsed,
      })),
    };
  }
}
