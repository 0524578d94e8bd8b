import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isLoopback, type Settings } from '#libs/runtime';
import { Problem } from './problem.js';
import { rateLimiter } from './rate-limit.js';
import { HEALTH_ROUTES, OPEN_ROUTES, Tokens } from './tokens.js';

const READING = new Set(['GET', 'HEAD']);

/** Checks a request's rate, host, origin and token, before any of its body is read. */
export class Gate {
  private readonly tokens: Tokens;
  private readonly admits: (client: string) => boolean;
  private readonly publicUrl: URL | null;
  private readonly checksHost: boolean;

  constructor(private readonly settings: Settings) {
    this.tokens = new Tokens(settings.access);
    this.admits = rateLimiter(settings.access.rateLimit);
    this.publicUrl = URL.parse(settings.notify.publicUrl ?? '');
    this.checksHost = this.tokens.anyones !== 'none' && isLoopback(settings.host);
  }

  refusal(request: FastifyRequest, reply: FastifyReply): Problem | null {
    // The route that matched, so that no spelling of a path passes for an open one.
    const route = request.routeOptions.url ?? '';
    const { headers } = request;
    const writes = !READING.has(request.method);
    if (!HEALTH_ROUTES.has(route) && !this.admits(request.ip)) {
      reply.header('retry-after', 1);
      const { rateLimit } = this.settings.access;
      return new Problem(429, `The limit is ${rateLimit} requests a second (--rate-limit).`);
    }
    if (this.checksHost && !this.isOwnName(headers.host)) {
      return new Problem(403, 'This Host is neither a loopback name nor that of --public-url.');
    }
    if (writes && this.isFromAnotherSite(headers)) {
      return new Problem(
        403,
        'A page of another origin may not write here. Behind a proxy, set --public-url.',
      );
    }
    if (!writes && (OPEN_ROUTES.has(route) || this.tokens.anyones === 'read')) return null;
    return this.tokens.anyones === 'write' ? null : this.tokenRefusal(headers, writes, reply);
  }

  private tokenRefusal(headers: IncomingHttpHeaders, writes: boolean, reply: FastifyReply) {
    const right = this.tokens.grantedBy(headers.authorization);
    if (right === 'none') {
      reply.header('www-authenticate', 'Bearer realm="screwlife"');
      return new Problem(401, 'Send a valid token as "Authorization: Bearer <token>".');
    }
    if (right === 'write' || !writes) return null;
    return new Problem(403, "This token may only read. Writing needs the service's --write-token.");
  }

  /** Against DNS rebinding: a page whose name was pointed at loopback still sends that name. */
  private isOwnName(host: string | undefined): boolean {
    if (host === undefined) return true;
    const name = host.toLowerCase().replace(/:\d*$/, '');
    return name === this.publicUrl?.hostname || isLoopback(name.replace(/^\[(.*)\]$/, '$1'));
  }

  private isFromAnotherSite({ origin, host, 'sec-fetch-site': site }: IncomingHttpHeaders) {
    if (site === 'cross-site' || site === 'same-site') return true;
    if (origin === undefined || origin === this.publicUrl?.origin) return false;
    return host === undefined || URL.parse(origin)?.host !== host.toLowerCase();
  }
}
