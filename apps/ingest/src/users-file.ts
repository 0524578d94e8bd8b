import { readFileSync } from 'node:fs';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf } from '#libs/errors';
import { SCRYPT_HASH } from './password.js';
import { isTopicFilter } from './topic-rights.js';

export interface UserEntry {
  name: string;
  password: string;
  publish: string[];
  subscribe: string[];
}

function read(path: string): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new InputError(`--mqtt-users cannot be read: ${messageOf(error)}`);
  }
}

/** Its errors repeat nothing from the file, since a slip can put a password anywhere in it. */
export function readUsersFile(path: string): UserEntry[] {
  const lineCounter = new LineCounter();
  // With this schema a password such as 0123 stays as it was written.
  const document = parseDocument(read(path), { schema: 'failsafe', lineCounter });
  const faultAt = (offset: number, text: string) =>
    new InputError(`${path}:${lineCounter.linePos(offset).line}: ${text}`);
  const fault = (node: unknown, text: string) =>
    faultAt((isNode(node) && node.range?.[0]) || 0, text);
  const resolved = (node: unknown) => (isAlias(node) ? node.resolve(document) : node);
  const textOf = (node: unknown) => {
    const scalar = resolved(node);
    return isScalar(scalar) && typeof scalar.value === 'string' ? scalar.value : '';
  };

  function filtersOf(node: unknown): string[] {
    if (node === undefined) return [];
    const list = resolved(node);
    return (isSeq(list) ? list.items : [node]).map((item) => {
      if (isTopicFilter(textOf(item))) return textOf(item);
      throw fault(item, 'Expected a topic filter, such as plant/+/load or "#" in quotes.');
    });
  }

  function userOf(key: unknown, fields: unknown): UserEntry {
    const name = textOf(key);
    if (!name || !isMap(fields)) throw fault(key, 'A user needs a name, and a password under it.');
    for (const field of fields.items) {
      if (['password', 'publish', 'subscribe'].includes(textOf(field.key))) continue;
      throw fault(field.key, 'A user has only password, publish and subscribe.');
    }
    const node = fields.get('password', true);
    const password = textOf(node);
    if (!password) throw fault(node ?? key, 'This user needs a password. Put it in quotes.');
    if (password.startsWith('scrypt:') && !SCRYPT_HASH.test(password)) {
      throw fault(node, 'A hash is scrypt:<salt>:<key> in hex, with a key of 32 bytes.');
    }
    const publish = filtersOf(fields.get('publish', true));
    return { name, password, publish, subscribe: filtersOf(fields.get('subscribe', true)) };
  }

  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const kind = error.code.toLowerCase().replaceAll('_', ' ');
    throw faultAt(error.pos[0], `This is not valid YAML (${kind}).`);
  }
  const root = document.contents;
  const users: unknown = isMap(root) && root.get('users', true);
  if (!isMap(users) || users.items.length === 0) {
    throw fault(users, 'Expected "users:", with each user\'s name under it.');
  }
  const stray = isMap(root) && root.items.find(({ key }) => textOf(key) !== 'users');
  if (stray) throw fault(stray.key, 'Every user belongs under "users:". Indent this one.');
  return users.items.map(({ key, value }) => userOf(key, resolved(value)));
}
