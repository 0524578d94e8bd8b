export { decodeText, isCodePage, wideEncoding } from './encoding.js';
export { parsed } from './parsed.js';
