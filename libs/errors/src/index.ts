export { codeOf, InputError, messageOf, quote } from './input-error.js';
export { isForUsers, OutageError, untilDone } from './outage.js';
