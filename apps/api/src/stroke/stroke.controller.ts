import { Controller, Inject, Param } from '@nestjs/common';
import { joinDays } from '#libs/duty';
import { AxesService } from '../axes/axes.service.js';
import { Route } from '../http/route.js';
import { strokeDocument } from './stroke-document.js';
import { strokeSchema } from './stroke.schema.js';

@Controller()
export class StrokeController {
  constructor(@Inject(AxesService) private readonly axes: AxesService) {}

  @Route({
    method: 'get',
    path: '/api/v1/axes/:id/stroke',
    summary: "An axis's work, backlash and friction along its stroke, and where to measure",
    response: strokeSchema,
  })
  async getStroke(@Param('id') id: string) {
    const nothing = { asOf: 0, history: joinDays([], []), prognosis: null };
    return strokeDocument(this.axes.axis(id), (await this.axes.stored(id)) ?? nothing);
  }
}
