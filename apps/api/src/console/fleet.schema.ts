import { z } from 'zod';
import { SEVERITIES } from '#libs/alerts';
import { axisSchema, forecastSchema, standingSchema } from '../axes/axis.schema.js';

const groupSchema = z.enum([...axisSchema.shape.status.options, 'silent', 'proven', 'unproven']);

export const fleetQuerySchema = z.object({
  q: z.string().optional().describe('Words, each in the id, plant, machine, screw or part number'),
  plant: z.string().optional(),
  machine: z.string().optional(),
  status: groupSchema.optional().describe('proven and unproven divide ok between them'),
  due_by: z.iso.date().optional().describe("The latest p10 date, in the fleet's timezone"),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(500).default(50),
});

const fleetRowSchema = axisSchema
  .pick({
    id: true,
    plant: true,
    machine: true,
    status: true,
    stale: true,
    last_seen: true,
    basis: true,
    needs: true,
    overdue: true,
    signal_faults: true,
  })
  .extend({
    last_telemetry: z.iso.datetime().nullable().describe('Of the last motion or load'),
    standing: standingSchema,
    part: z.string().describe("The part number, or else the screw's name"),
    forecast: forecastSchema.pick({ governed_by: true, replace_at: true }).nullable(),
    backlash_mm: z.number().nullable(),
    backlash_limit_mm: z.number().nullable(),
    assumed_limit_mm: z
      .number()
      .nullable()
      .describe('Where the fleet file gives no backlash limit'),
    life_used: z.number().nullable().describe('1 is L10'),
    drag_torque_ratio: z.number().nullable(),
    alerts: z.array(
      z.object({
        title: z.string(),
        severity: z.enum(SEVERITIES),
        handled: z.boolean().describe('Acknowledged or snoozed'),
      }),
    ),
  });

export const fleetPageSchema = z.object({
  now: z.iso.datetime(),
  total: z.number().describe('Axes that pass every filter'),
  counts: z.record(groupSchema, z.number()).describe('Under every filter but status'),
  measure_first: z
    .object({ replace: z.number(), plan: z.number() })
    .describe('Of those counts, the axes to measure before anything is ordered'),
  plants: z.array(z.string()),
  machines: z.array(z.string()).describe('Of the chosen plant'),
  axes: z.array(fleetRowSchema),
});

export type FleetQuery = z.infer<typeof fleetQuerySchema>;
export type FleetRow = z.infer<typeof fleetRowSchema>;
export type FleetPage = z.infer<typeof fleetPageSchema>;
