export * from './database.js';
export { databasePath, logPath } from './files.js';
export * from './folder-lock.js';
export { checksum, isDamage, isIntact } from './damage.js';
