import { Controller, Header, Headers, Inject } from '@nestjs/common';
import { z } from 'zod';
import { Monitor, Settings } from '#libs/runtime';
import { Problem } from '../http/problem.js';
import { Route } from '../http/route.js';
import { Tokens } from '../http/tokens.js';

export const METRICS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

@Controller()
export class HealthController {
  private readonly tokens: Tokens;

  constructor(
    @Inject(Monitor) private readonly monitor: Monitor,
    @Inject(Settings) settings: Settings,
  ) {
    this.tokens = new Tokens(settings.access);
  }

  @Route({
    method: 'get',
    path: '/health/live',
    summary: 'The process is running',
    response: z.object({ status: z.literal('ok') }),
  })
  live() {
    return { status: 'ok' };
  }

  @Route({
    method: 'get',
    path: '/health/ready',
    summary: 'Every part is working; 503 names those that are not',
    response: z.object({
      status: z.literal('ok'),
      checks: z.record(z.string(), z.string()).optional().describe('Only for those who may read'),
    }),
  })
  async ready(@Headers('authorization') authorization?: string) {
    const { ready, checks } = await this.monitor.readiness();
    if (!this.tokens.mayRead(authorization)) {
      if (ready) return { status: 'ok' };
      throw new Problem(503, 'Not ready.');
    }
    if (ready) return { status: 'ok', checks };
    const failing = Object.keys(checks).filter((part) => checks[part] !== 'ok');
    throw new Problem(503, `Not ready: ${failing.join(', ')}.`, { checks });
  }

  @Route({
    method: 'get',
    path: '/metrics',
    summary: 'Prometheus metrics',
    response: [METRICS_TYPE],
  })
  @Header('content-type', METRICS_TYPE)
  async metrics() {
    return (await this.monitor.registry()).metrics();
  }
}
