import { STATUS_CODES } from 'node:http';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { InputError, messageOf, OutageError } from '#libs/errors';
import type { Logger } from '#libs/runtime';
import { MOST_PAYLOAD_BYTES } from '#libs/telemetry';

export const problemSchema = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.number(),
  detail: z.string(),
});

/** An error with an RFC 9457 answer. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly extensions: Record<string, unknown> = {},
  ) {
    super(detail);
  }
}

function asProblem(error: unknown): Problem | null {
  if (error instanceof Problem) return error;
  if (error instanceof InputError) return new Problem(400, error.message);
  if (error instanceof OutageError) return new Problem(503, error.message);
  const status =
    error instanceof HttpException
      ? error.getStatus()
      : (error as { statusCode?: unknown } | null)?.statusCode;
  if (status === 413) {
    return new Problem(
      413,
      `The body is over the limit of ${MOST_PAYLOAD_BYTES} bytes. Send it in parts.`,
    );
  }
  if (error instanceof HttpException) return new Problem(error.getStatus(), error.message);
  return typeof status === 'number' && status < 500 ? new Problem(status, messageOf(error)) : null;
}

export function sendProblem(reply: FastifyReply, error: unknown, logger: Logger): void {
  const known = asProblem(error);
  if (!known) logger.error({ err: error }, 'A request failed');
  const { status, message, extensions } =
    known ?? new Problem(500, "The request failed. The service's log has the cause.");
  const title = STATUS_CODES[status];
  void reply
    .status(status)
    .type('application/problem+json')
    .send(JSON.stringify({ type: 'about:blank', title, status, detail: message, ...extensions }));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), error, this.logger);
  }
}
