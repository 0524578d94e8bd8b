import type { AccessSettings } from '#libs/runtime';
import { LoginQueue } from './login-queue.js';
import { hashedPassword, plainPassword, SCRYPT_HASH, type PasswordCheck } from './password.js';
import { within } from './topic-rights.js';
import { readUsersFile } from './users-file.js';

export interface BrokerUser {
  readonly name: string;
  mayPublish(topic: string): boolean;
  /** Takes a filter or a topic. */
  mayReceive(subject: string): boolean;
}

const isNotTheBrokers = (topic: string) => !topic.startsWith('$SYS/');

const withAllRights = (name: string): BrokerUser => ({
  name,
  mayPublish: isNotTheBrokers,
  mayReceive: () => true,
});

const ANYONE = withAllRights('');

/** Who may use the embedded broker. With no users at all, anyone may. */
export class BrokerUsers {
  private readonly accounts = new Map<string, { user: BrokerUser; check: PasswordCheck }>();
  private readonly queue = new LoginQueue();

  constructor({ mqttUsersFile, mqttAccounts }: AccessSettings) {
    const entries = mqttUsersFile === undefined ? [] : readUsersFile(mqttUsersFile);
    for (const { name, password, publish, subscribe } of entries) {
      const isGranted = within(publish);
      const mayPublish = (topic: string) => isNotTheBrokers(topic) && isGranted(topic);
      this.accounts.set(name, {
        user: { name, mayPublish, mayReceive: within(subscribe) },
        check: (SCRYPT_HASH.test(password) ? hashedPassword : plainPassword)(password),
      });
    }
    for (const { username, password } of mqttAccounts) {
      this.accounts.set(username, {
        user: withAllRights(username),
        check: plainPassword(password),
      });
    }
  }

  has(name: string): boolean {
    return this.accounts.has(name);
  }

  async signIn(
    name: string,
    address: string,
    password: Buffer = Buffer.alloc(0),
  ): Promise<BrokerUser | null> {
    if (this.accounts.size === 0) return ANYONE;
    const account = this.accounts.get(name);
    // Unknown names count as one, or they would take memory without end.
    const caller = { name: account ? name : '', address };
    const inTurn = (work: () => Promise<boolean>) => this.queue.inTurn(caller, work);
    if (account && (await account.check(password, inTurn))) return account.user;
    await this.queue.failed(caller);
    return null;
  }
}
