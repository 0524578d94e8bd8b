import { Inject, Injectable } from '@nestjs/common';
import { axisAt, screwNamesOf, type MonitoredAxis } from '#libs/duty';
import { quote } from '#libs/errors';
import { axisNamed } from '#libs/fleet';
import { forecastTime, readHistory, reportOf } from '#libs/ledger';
import { forecastAxis, Siblings, type AxisReport, type WhatIf } from '#libs/prognosis';
import { Backend, CurrentFleet } from '#libs/runtime';
import { unknownAxis } from '#libs/telemetry';
import { Problem } from '../http/problem.js';

@Injectable()
export class AxesService {
  constructor(
    @Inject(Backend) private readonly backend: Backend,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
  ) {}

  axis(id: string): MonitoredAxis {
    const axis = axisNamed(this.fleet.value, id);
    if (!axis) throw new Problem(404, unknownAxis(id));
    return axis;
  }

  async reports(): Promise<AxisReport[]> {
    const checkpoints = await this.backend.log.checkpoints();
    const now = Date.now();
    const axes = [...this.fleet.value.axes.values()];
    return axes.map((axis) => reportOf(axis, checkpoints.get(axis.id), now));
  }

  /** The axis's stored history, with its last forecast. Null if it has none. */
  async stored(id: string) {
    const axis = this.axis(id);
    const { log, store } = this.backend;
    const checkpoint = (await log.checkpoints()).get(axis.id);
    if (checkpoint?.setAside) {
      throw new Problem(503, `Axis ${quote(id)} is set aside: ${checkpoint.setAside}`);
    }
    if (checkpoint?.lastSeen == null) return null;
    const { history } = await readHistory(store, axis, checkpoint);
    const asOf = forecastTime(checkpoint.lastSeen, Date.now());
    return { axis, asOf, history, prognosis: checkpoint.prognosis };
  }

  /** Forecasts the axis afresh from its stored history. Null if it has none. */
  async outlook(id: string, whatIf: WhatIf = {}) {
    const stored = await this.stored(id);
    if (!stored) return null;
    const { axis, asOf, history } = stored;
    const checkpoints = await this.backend.log.checkpoints();
    const fitted = axisAt(axis, Date.now(), history.events);
    const siblings = new Siblings();
    for (const other of this.fleet.value.axes.values()) {
      if (!screwNamesOf(other).includes(fitted.screwName)) continue;
      siblings.take(other, checkpoints.get(other.id)?.lessons ?? []);
    }
    const options = { asOf, experience: siblings.experienceFor(fitted), whatIf };
    return { asOf, history, prognosis: forecastAxis(axis, history, options) };
  }

  async report(id: string): Promise<AxisReport> {
    const checkpoints = await this.backend.log.checkpoints();
    const axis = this.axis(id);
    return reportOf(axis, checkpoints.get(axis.id), Date.now());
  }
}
