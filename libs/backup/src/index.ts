export * from './archive.js';
export * from './gathering.js';
