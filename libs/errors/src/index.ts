export { codeOf, InputError, messageOf, quote } from './input-error.js';
export { DamageError, isForUsers, OutageError, untilDone } from './outage.js';
