import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { InputError, messageOf } from '#libs/errors';
import type { AccessSettings } from '#libs/runtime';
import { flag, wholeNumber } from './flags.js';
import { pemFile, type MqttFlags } from './server-flags.js';

export interface AccessFlags {
  readToken?: string;
  writeToken?: string;
  openRead?: boolean;
  mqttUsers?: string;
  tlsCert?: string;
  tlsKey?: string;
  rateLimit: number;
  allowOpenAccess?: boolean;
}

export const accessFlags = () =>
  [
    flag('--read-token <secret>', 'the token that may read; safer in the variable'),
    flag('--write-token <secret>', 'the token that may read and write; safer in the variable'),
    flag('--open-read', 'with --write-token, let anyone read'),
    flag(
      '--mqtt-users <file>',
      "the embedded broker's users and rights (YAML); for one user with all rights, give --mqtt-username and --mqtt-password",
    ),
    flag('--tls-cert <file>', 'serve HTTPS and MQTTS with this certificate (PEM)'),
    flag('--tls-key <file>', 'its key (PEM)'),
    flag('--rate-limit <count>', 'HTTP requests a second for each client, 0 for no limit')
      .argParser(wholeNumber(0, 1e9))
      .default(5000),
    flag('--allow-open-access', 'listen beyond loopback without credentials'),
  ].map((option) => option.helpGroup('Access:'));

function tokensOf({ readToken, writeToken, openRead = false }: AccessFlags) {
  const given = { '--read-token': readToken, '--write-token': writeToken };
  for (const [name, token] of Object.entries(given)) {
    if (token === undefined || /^[!-~]+$/.test(token)) continue;
    throw new InputError(`${name} must be ASCII letters, digits or punctuation, with no spaces.`);
  }
  if (readToken !== undefined && readToken === writeToken) {
    throw new InputError('--read-token must differ from --write-token, or readers could write.');
  }
  if (openRead && (readToken !== undefined || writeToken === undefined)) {
    throw new InputError('--open-read goes with --write-token, and without --read-token.');
  }
  return { readToken, writeToken, openRead };
}

function tlsOf({ tlsCert, tlsKey }: AccessFlags): AccessSettings['tls'] {
  const [cert, key] = [pemFile('--tls-cert', tlsCert), pemFile('--tls-key', tlsKey)];
  if (!cert && !key) return undefined;
  if (!cert || !key) throw new InputError('TLS needs both --tls-cert and --tls-key.');
  try {
    new X509Certificate(cert);
    createSecureContext({ cert, key });
  } catch (error) {
    throw new InputError(
      `--tls-cert and --tls-key must be a PEM certificate and its unencrypted key (${messageOf(error)}).`,
    );
  }
  return { cert, key };
}

function accountsOf(flags: AccessFlags & MqttFlags): AccessSettings['mqttAccounts'] {
  const { mqttUrl, mqttUsers, mqttUsername: username, mqttPassword: password } = flags;
  if (mqttUrl !== undefined && mqttUsers !== undefined) {
    throw new InputError('--mqtt-users is for the embedded broker, which --mqtt-url replaces.');
  }
  if (mqttUrl !== undefined || (username ?? password) === undefined) return [];
  if (mqttUsers !== undefined) {
    throw new InputError('Give either --mqtt-users, or --mqtt-username and --mqtt-password.');
  }
  if (!username || !password) {
    throw new InputError('The embedded broker needs both --mqtt-username and --mqtt-password.');
  }
  return [{ username, password }];
}

export function accessSettings(flags: AccessFlags & MqttFlags): AccessSettings {
  return {
    ...tokensOf(flags),
    tls: tlsOf(flags),
    rateLimit: flags.rateLimit,
    mqttUsersFile: flags.mqttUsers,
    mqttAccounts: accountsOf(flags),
  };
}
