import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

/**
 * A webhook's other end. It answers with its `status` and `headers`, which a test may change.
 * A status may be a function of the request.
 */
export async function webhookReceiver(status = 200) {
  const hook = { status, headers: {}, url: '', requests: [] };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const seen = { headers: request.headers, body, json: JSON.parse(body) };
    const status = typeof hook.status === 'function' ? hook.status(seen) : hook.status;
    hook.requests.push({ status, ...seen });
    response.writeHead(status, hook.headers).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  hook.url = `http://127.0.0.1:${server.address().port}/hook`;
  return hook;
}

/** `refusals` has the code with which an address is refused, and a test may change it. */
export async function mailReceiver(refusals = {}) {
  const [mails, asked, reached] = [[], [], []];
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo({ address }, _session, done) {
      asked.push(address);
      const responseCode = refusals[address];
      done(responseCode && Object.assign(new Error('not taken'), { responseCode }));
    },
    onData: (stream, { envelope }, done) =>
      simpleParser(stream).then((mail) => {
        reached.push(...envelope.rcptTo.map(({ address }) => address));
        done(null, mails.push(mail));
      }, done),
  });
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return {
    mails,
    asked,
    reached,
    refusals,
    url: `smtp://127.0.0.1:${server.server.address().port}`,
  };
}
