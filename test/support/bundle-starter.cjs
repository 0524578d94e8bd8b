// Runs the bundle of this file's name, with the code that V8 compiled in its first run.
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setFlagsFromString } = require('node:v8');
const { Script } = require('node:vm');

const filename = __filename.replace(/cjs$/, 'js');
const compiled = __filename.replace(/cjs$/, 'v8');
const cachedData = existsSync(compiled) ? readFileSync(compiled) : undefined;
const source = `(async (require, workerPath) => {'use strict'; ${readFileSync(filename, 'utf8').replace(/^#!/, '//')}\n})`;
const script = new Script(source, { filename, cachedData });
if (!cachedData) {
  process.on('exit', () => {
    // V8 takes the code only under the flags that it was saved with, and the service sets this one.
    setFlagsFromString('--heap-growing-percent=0');
    writeFileSync(`${compiled}.${process.pid}`, script.createCachedData());
    renameSync(`${compiled}.${process.pid}`, compiled);
  });
}
script.runInThisContext()(require, (name) => join(__dirname, `${name}.cjs`));
