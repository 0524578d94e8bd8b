import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { bySeverity, type Alert, type AlertResponse } from '#libs/alerts';
import { quote } from '#libs/errors';
import { Backend, CurrentFleet } from '#libs/runtime';
import { Problem } from '../http/problem.js';

const PATIENCE_MS = 5000;

@Injectable()
export class AlertsService {
  constructor(
    @Inject(Backend) private readonly backend: Backend,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
  ) {}

  async list(state: 'live' | 'cleared', axis?: string): Promise<Alert[]> {
    const checkpoints = await this.backend.log.checkpoints();
    const ids = axis === undefined ? [...this.fleet.value.axes.keys()] : [axis];
    const states = ids.flatMap((id) => checkpoints.get(id)?.alerts ?? []);
    return states
      .flatMap(({ live, cleared }) => (state === 'live' ? live.map(({ alert }) => alert) : cleared))
      .sort(bySeverity);
  }

  /** The response travels in the log to the axis's forecaster. The answer waits a little for it. */
  async respond(response: AlertResponse): Promise<Alert> {
    const find = async (axis?: string) =>
      (await this.list('live', axis)).find(({ id }) => id === response.id);
    const before = await find();
    if (!before) throw new Problem(404, `There is no live alert ${quote(response.id)}.`);
    await this.backend.log.append([{ axis: before.axis, response }]);
    const taken = ({ acknowledged_at, acknowledged_by, snoozed_until }: Alert) =>
      response.action === 'acknowledge'
        ? (response.by ? acknowledged_by : acknowledged_at) !== null
        : snoozed_until !== before.snoozed_until;
    const deadline = performance.now() + PATIENCE_MS;
    for (; performance.now() < deadline; await sleep(25)) {
      const alert = await find(before.axis);
      if (!alert || taken(alert)) return alert ?? before;
    }
    return before;
  }
}
