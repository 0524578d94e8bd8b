import { createHmac, randomBytes } from 'node:crypto';
import { pino } from 'pino';
import { Webhook } from 'standardwebhooks';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Monitor } from '#libs/runtime';
import { NotifierService } from '../../apps/forecaster/src/notifier.service.js';
import { mailReceiver, webhookReceiver } from '../support/receivers.js';

const YEAR_MS = 365 * 86_400_000;
const ALERT = { axis: 'z', severity: 'critical', title: 'Overload' };

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** The notifier on a monotonic clock that the test moves. `saved` is its outbox. */
async function notifier(channels, saved = []) {
  const realNow = performance.now.bind(performance);
  let skippedMs = 0;
  if (!vi.isMockFunction(performance.now)) {
    vi.spyOn(performance, 'now').mockImplementation(() => realNow() + skippedMs);
  }
  const log = [];
  const monitor = new Monitor(pino({}, { write: (line) => log.push(JSON.parse(line)) }));
  const notify = { webhooks: [], leastSeverity: 'warning', ...channels };
  const service = new NotifierService({ notify }, { value: { axes: new Map() } }, null, monitor);
  await service.start();
  onTestFinished(() => service.stop());
  const outbox = {
    waiting: () => structuredClone(saved),
    heard() {},
    delivered({ id }, name) {
      const index = saved.findIndex((other) => other.id === id);
      if (name === null) saved.splice(index, 1);
      else saved[index].delivered.push(name);
    },
  };
  async function after(seconds) {
    skippedMs += seconds * 1000;
    service.dispatch(outbox);
    await service.idle();
  }
  return {
    saved,
    after,
    raise(id) {
      saved.push({ id, alert: ALERT, delivered: [] });
      return after(0);
    },
    givenUp: () => log.filter(({ msg }) => msg.includes('given up')),
    sent: async () => (await monitor.figures()).get('notifications_sent_total').value,
  };
}

async function hooked(status, secret = undefined) {
  const hook = await webhookReceiver(status);
  return { hook, ...(await notifier({ webhooks: [{ shape: 'plain', url: hook.url, secret }] })) };
}

describe('a webhook', () => {
  const base64 = randomBytes(32).toString('base64');
  const hex = randomBytes(24).toString('hex');
  const byText = (secret, { headers, body }) =>
    `v1,${createHmac('sha256', secret).update(`a.${headers['webhook-timestamp']}.${body}`).digest('base64')}`;

  it.for([
    ['a prefix', `whsec_${base64}`, undefined, 1],
    ['base64 alone', base64, undefined, 2],
    ['hex', hex, undefined, 2],
    ['plain text', 'not base64!', { format: 'raw' }, 1],
  ])('with a secret of %s passes the library', async ([, secret, options, signatures]) => {
    const { hook, raise } = await hooked(200, secret);
    await raise('a');
    const [{ body, headers }] = hook.requests;
    expect(new Webhook(secret, options).verify(body, headers)).toMatchObject({ id: 'a' });
    expect(headers['webhook-signature'].split(' ')).toHaveLength(signatures);
  });

  it.for([
    ['looks through the list', (header, right) => header.split(' ').includes(right), [200]],
    ['compares the whole header', (header, right) => header === right, [401, 200]],
  ])('reaches a receiver that keys by the text and %s', async ([, matches, answers]) => {
    const check = (seen) => matches(seen.headers['webhook-signature'], byText(hex, seen));
    const { hook, raise, sent } = await hooked((seen) => (check(seen) ? 200 : 401), hex);
    await raise('a');
    expect([hook.requests.map(({ status }) => status), await sent()]).toEqual([answers, 1]);
  });

  it('is sent nothing more after a 410', async () => {
    const { hook, raise, after, saved, sent, givenUp } = await hooked(410);
    await raise('a');
    await raise('b');
    await after(600);
    expect([hook.requests.length, await sent(), saved]).toEqual([1, 0, []]);
    const fault = expect.stringContaining('410');
    expect(givenUp()).toMatchObject(['a', 'b'].map((id) => ({ id, fault })));
  });

  it.for([
    [{ 'retry-after': '900' }, 900],
    [
      { 'retry-after': 'Mon, 01 Jan 2001 00:15:00 GMT', date: 'Mon, 01 Jan 2001 00:00:00 GMT' },
      900,
    ],
    [{ 'retry-after': '99999999' }, 86_400],
  ])('is left alone after %j, by other alerts too', async ([headers, seconds]) => {
    const { hook, raise, after, sent } = await hooked(429);
    hook.headers = headers;
    await raise('a');
    hook.status = 200;
    await raise('b');
    await after(seconds - 100);
    expect(hook.requests).toHaveLength(1);
    await after(100);
    expect(await sent()).toBe(2);
  });

  it.for(['soon', '-1', '0'])('backs off as usual after a Retry-After of %s', async (value) => {
    const { hook, raise, after } = await hooked(503);
    hook.headers = { 'retry-after': value };
    await raise('a');
    await after(2);
    expect(hook.requests).toHaveLength(2);
  });

  it('neither gives up nor stalls when the clock is a year ahead for a while', async () => {
    const { hook, raise, after, sent, givenUp } = await hooked(503);
    await raise('a');
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + YEAR_MS });
    await after(2);
    await raise('b');
    vi.useRealTimers();
    hook.status = 200;
    await after(4);
    expect([await sent(), givenUp()]).toEqual([2, []]);
  });
});

describe('an e-mail', () => {
  const [ANN, BOB, CY] = ['ann@example.com', 'Bob@example.com', 'cy@example.com'];
  const to = `"Lee, Ann" <${ANN}>, Bob@EXAMPLE.com, ${CY}`;
  async function mailing(refusals) {
    const mail = await mailReceiver(refusals);
    const email = { url: mail.url, from: ANN, to };
    return { mail, email, ...(await notifier({ email })) };
  }

  it('reaches a deferred recipient after a restart, and nobody twice', async () => {
    const { mail, email, raise, after, saved, ...first } = await mailing({ [BOB]: 451, [CY]: 550 });
    await raise('a');
    await after(2);
    expect([mail.reached, await first.sent()]).toEqual([[ANN], 0]);
    expect(first.givenUp()).toMatchObject([{ recipient: CY, fault: '550 not taken' }]);

    mail.refusals[BOB] = undefined;
    const second = await notifier({ email }, saved);
    await second.after(0);
    await second.after(0);
    expect([mail.reached, await second.sent(), saved]).toEqual([[ANN, BOB], 1, []]);
    expect(mail.asked).toEqual([ANN, BOB, CY, BOB, BOB]);
    expect(mail.mails[1].messageId).toBe(mail.mails[0].messageId);
    expect(mail.mails[1].to.value).toHaveLength(3);
  });

  it('is given up, and not counted as sent, if all refuse it for good', async () => {
    const { mail, raise, after, ...rest } = await mailing({ [ANN]: 550, [BOB]: 553, [CY]: 550 });
    await raise('a');
    await after(600);
    expect([mail.asked.length, await rest.sent(), rest.saved]).toEqual([3, 0, []]);
    expect(rest.givenUp()).toMatchObject([{ fault: expect.stringContaining(`${BOB}: 553`) }]);
  });

  it('waits for a server that wants a login', async () => {
    const { mail, raise, after } = await mailing({ [ANN]: 530, [BOB]: 530, [CY]: 530 });
    await raise('a');
    for (const address of [ANN, BOB, CY]) mail.refusals[address] = undefined;
    await after(2);
    expect(mail.reached).toEqual([ANN, BOB, CY]);
  });
});
