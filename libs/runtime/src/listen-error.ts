import { codeOf, InputError } from '#libs/errors';

/** Says which flag mends a port that cannot be opened. Other errors pass through. */
export function listenError(error: unknown, host: string, port: number, flag: string): unknown {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new InputError(`Port ${port} on ${host} is in use. Choose another with ${flag}.`);
    case 'EACCES':
      return new InputError(`This user may not open port ${port}. Choose another with ${flag}.`);
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
      return new InputError(`--host ${host} is not an address of this machine.`);
    default:
      return error;
  }
}
