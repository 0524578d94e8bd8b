import { SEVERITIES, type Severity } from '#libs/alerts';
import { InputError } from '#libs/errors';
import type { WebhookSettings } from '#libs/notify';
import type { NotifySettings } from '#libs/runtime';
import { flag } from './flags.js';
import { splitUrl } from './server-flags.js';

export interface NotifyFlags {
  webhook?: string[];
  webhookSecret?: string;
  slackWebhook?: string[];
  teamsWebhook?: string[];
  smtpUrl?: string;
  emailTo?: string;
  emailFrom?: string;
  notifyMqtt: string;
  notifyFrom: Severity;
  publicUrl?: string;
}

const HTTP = ['http', 'https'];

/** May be repeated, or hold several with spaces between them, as a variable must. */
const urlsFlag = (name: string, description: string) =>
  flag(`--${name} <url>`, description).argParser((text, before: string[] = []) => [
    ...before,
    ...text.trim().split(/\s+/),
  ]);

export const notifyFlags = () =>
  [
    urlsFlag('webhook', 'post alerts here as JSON; may be repeated'),
    flag('--webhook-secret <secret>', 'sign them with this whsec_<base64>; safer in the variable'),
    urlsFlag('slack-webhook', 'post alerts to Slack'),
    urlsFlag('teams-webhook', 'post alerts to Microsoft Teams'),
    flag('--smtp-url <url>', 'send e-mail through smtp[s]://user:password@host:port'),
    flag('--email-to <addresses>', 'its recipients, with commas between them'),
    flag('--email-from <address>', 'its sender (default: the first recipient)'),
    flag('--notify-mqtt <state>', 'publish alerts on screwlife/<axis>/alerts')
      .choices(['on', 'off'])
      .default('on'),
    flag('--notify-from <severity>', 'the least severity to send')
      .choices(SEVERITIES)
      .default('warning'),
    flag('--public-url <url>', 'the address at which people open the console'),
  ].map((option) => option.helpGroup('Notifications:'));

function emailOf({ smtpUrl, emailTo, emailFrom }: NotifyFlags): NotifySettings['email'] {
  if (smtpUrl === undefined && emailTo === undefined) return undefined;
  if (smtpUrl === undefined || !emailTo?.includes('@')) {
    throw new InputError('E-mail needs both --smtp-url and an address in --email-to.');
  }
  const from = emailFrom ?? emailTo.split(',')[0] ?? emailTo;
  return { ...splitUrl('--smtp-url', smtpUrl, ['smtp', 'smtps']), to: emailTo, from };
}

export function notifySettings(flags: NotifyFlags, hasBroker: boolean): NotifySettings {
  const hooks = (shape: WebhookSettings['shape'], name: string, urls: string[] = []) =>
    [...new Set(urls)].map((url) => ({ shape, ...splitUrl(name, url, HTTP) }));
  return {
    webhooks: [
      ...hooks('plain', '--webhook', flags.webhook).map((h) => ({
        ...h,
        secret: flags.webhookSecret,
      })),
      ...hooks('slack', '--slack-webhook', flags.slackWebhook),
      ...hooks('teams', '--teams-webhook', flags.teamsWebhook),
    ],
    email: emailOf(flags),
    mqtt: hasBroker && flags.notifyMqtt === 'on',
    leastSeverity: flags.notifyFrom,
    publicUrl: flags.publicUrl && splitUrl('--public-url', flags.publicUrl, HTTP).url,
  };
}
