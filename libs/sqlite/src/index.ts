export * from './database.js';
export * from './folder-lock.js';
export { checksum, isDamage, isIntact } from './damage.js';
