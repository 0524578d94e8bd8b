import { Body, Controller, Inject, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { ALERT_KINDS, SEVERITIES, type Alert, type AlertKind } from '#libs/alerts';
import { HOUR_MS } from '#libs/duty';
import { hostClock } from '#libs/runtime';
import { checked, checkedJson, Route } from '../http/route.js';
import { AlertsService } from './alerts.service.js';

const time = z.iso.datetime();

export const alertSchema = z.object({
  id: z.string(),
  axis: z.string(),
  kind: z.enum(Object.keys(ALERT_KINDS) as AlertKind[]),
  severity: z.enum(SEVERITIES),
  title: z.string(),
  message: z.string().describe('What was seen'),
  cause: z.string(),
  action: z.string(),
  raised_at: time,
  acknowledged_at: time.nullable(),
  acknowledged_by: z.string().nullable(),
  snoozed_until: time.nullable(),
  cleared_at: time.nullable(),
}) satisfies z.ZodType<Alert>;

const listQuery = z.object({
  state: z.enum(['live', 'cleared']).default('live'),
  axis: z.string().optional(),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).optional(),
});
const acknowledgement = z.strictObject({ by: z.string().max(100).optional() });
const snooze = z.strictObject({ hours: z.number().positive().max(8760).default(24) });

@Controller()
export class AlertsController {
  constructor(@Inject(AlertsService) private readonly alerts: AlertsService) {}

  @Route({
    method: 'get',
    path: '/api/v1/alerts',
    summary: "Live alerts, or each axis's last cleared ones; the most severe and newest first",
    query: listQuery,
    response: z.object({ total: z.number(), alerts: z.array(alertSchema) }),
  })
  async listAlerts(@Query() query: unknown) {
    const { state, axis, offset, limit = Infinity } = checked(listQuery, query);
    const alerts = await this.alerts.list(state, axis);
    return { total: alerts.length, alerts: alerts.slice(offset, offset + limit) };
  }

  @Route({
    method: 'post',
    path: '/api/v1/alerts/:id/acknowledge',
    summary: 'Say that someone has taken an alert on. It stays live until its condition ends',
    body: acknowledgement,
    response: alertSchema,
  })
  acknowledgeAlert(@Param('id') id: string, @Body() text?: string) {
    const { by } = checkedJson(acknowledgement, text);
    return this.alerts.respond({ id, at: hostClock.now(), action: 'acknowledge', by });
  }

  @Route({
    method: 'post',
    path: '/api/v1/alerts/:id/snooze',
    summary: 'Put an alert aside. It is sent again afterwards, unless acknowledged or cleared',
    body: snooze,
    response: alertSchema,
  })
  snoozeAlert(@Param('id') id: string, @Body() text?: string) {
    const at = hostClock.now();
    const until = at + Math.round(checkedJson(snooze, text).hours * HOUR_MS);
    return this.alerts.respond({ id, at, action: 'snooze', until });
  }
}
