import { Controller, Inject, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { isoTime } from '#libs/duty';
import { parseWhatIf } from '#libs/fleet';
import { checked, Route } from '../http/route.js';
import { AxesService } from './axes.service.js';
import { axisSchema, forecastSchema } from './axis.schema.js';

const whatIfQuery = z.strictObject({
  load: z.string().optional().describe('With its unit, such as "2 kN"'),
  rpm: z.string().optional(),
  hours_per_week: z.string().optional(),
});

@Controller()
export class AxesController {
  constructor(@Inject(AxesService) private readonly axes: AxesService) {}

  @Route({
    method: 'get',
    path: '/api/v1/axes',
    summary: "Every axis, in the fleet file's order",
    response: z.object({ axes: z.array(axisSchema) }),
  })
  async listAxes() {
    return { axes: await this.axes.reports() };
  }

  @Route({
    method: 'get',
    path: '/api/v1/axes/:id',
    summary: "One axis's duty, models and forecast",
    response: axisSchema,
  })
  getAxis(@Param('id') id: string) {
    return this.axes.report(id);
  }

  @Route({
    method: 'get',
    path: '/api/v1/axes/:id/what-if',
    summary: 'The forecast if the axis had another load, speed or working week from now on',
    query: whatIfQuery,
    response: z.object({
      forecast: forecastSchema.nullable(),
      as_of: axisSchema.shape.as_of.nullable(),
    }),
  })
  async getWhatIf(@Param('id') id: string, @Query() query: unknown) {
    const { load, rpm, hours_per_week: hoursPerWeek } = checked(whatIfQuery, query);
    const outlook = await this.axes.outlook(id, parseWhatIf({ load, rpm, hoursPerWeek }));
    return {
      forecast: outlook?.prognosis.forecast ?? null,
      as_of: outlook && isoTime(outlook.asOf),
    };
  }
}
