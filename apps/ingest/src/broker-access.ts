import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import type { AedesOptions, Client } from 'aedes';
import { messageOf } from '#libs/errors';
import type { SparingLog } from '#libs/runtime';
import type { BrokerUser, BrokerUsers } from './broker-users.js';

const SERVER_UNAVAILABLE = 3;

const short = (text: string) => text.slice(0, 200);
const addressOf = (client: Client | null) => (client?.conn as Socket | undefined)?.remoteAddress;

/** Holds each of the broker's clients to its user's rights. */
export class BrokerAccess {
  private readonly signedIn = new WeakMap<Client, BrokerUser>();
  private readonly wills = new WeakMap<Client, string>();

  constructor(
    private readonly users: BrokerUsers,
    private readonly log: SparingLog,
  ) {}

  /** Nothing until the client has signed in. */
  userOf(client: Client | null): BrokerUser | undefined {
    return client ? this.signedIn.get(client) : undefined;
  }

  /** Logs a refusal. */
  allowsPublish(client: Client | null, topic: string): boolean {
    const user = this.userOf(client);
    if (user?.mayPublish(topic)) return true;
    const fields = { user: user?.name, address: addressOf(client), topic: short(topic) };
    this.log.warn(fields, 'An MQTT publish was refused');
    return false;
  }

  readonly hooks: AedesOptions = {
    preConnect: (client, { will }, done) => {
      if (will) this.wills.set(client, will.topic);
      done(null, true);
    },
    authenticate: (client, name = '', password, done) => {
      this.signIn(client, name, password).then(
        (admitted) => done(null, admitted),
        (error: unknown) => {
          const fault = messageOf(error);
          this.log.warn({ fault }, 'An MQTT login could not be checked');
          const busy = Object.assign(new Error(fault), { returnCode: SERVER_UNAVAILABLE });
          done(busy, false);
        },
      );
    },
    authorizeSubscribe: (client, subscription, done) => {
      const user = this.userOf(client);
      if (user?.mayReceive(subscription.topic)) return done(null, subscription);
      const fields = { user: user?.name, filter: short(subscription.topic) };
      this.log.warn(fields, 'An MQTT subscription was refused');
      done(null, null);
    },
  };

  private async signIn(client: Client, name: string, password?: Buffer): Promise<boolean> {
    const { id } = client;
    const address = addressOf(client);
    // Aedes clears state by client id even when it turns a client away.
    client.id = randomUUID();
    const user = await this.users.signIn(name, address ?? '', password);
    const will = this.wills.get(client);
    if (!user || (will !== undefined && !user.mayPublish(will))) {
      // An unknown name may be a password in the wrong field.
      const known = this.users.has(name) ? name : undefined;
      const reason = user ? 'it may not publish its will' : 'wrong user name or password';
      this.log.warn({ user: known, address, reason }, 'An MQTT login was refused');
      return false;
    }
    // Sessions are kept by client id, so each user has ids of its own.
    client.id = user.name ? `${encodeURIComponent(user.name)}/${id}` : id;
    this.signedIn.set(client, user);
    return true;
  }
}
