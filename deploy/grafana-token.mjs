// Keeps a token in the file given, with which Grafana can read InfluxDB 2 and change nothing.
// InfluxDB chooses a token's text itself, so it cannot come from .env.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

const DESCRIPTION = 'screwlife: read-only, for Grafana';
const [file] = process.argv.slice(2);
/** Only ever holds a token that was made here, so none that can write is kept by mistake. */
const own = `${file}.read-only`;
const { INFLUX_URL, INFLUX_ORG, INFLUX_TOKEN } = process.env;

const ask = (token, method, path, body) =>
  fetch(`${INFLUX_URL}/api/v2/${path}`, {
    method,
    headers: { authorization: `Token ${token}`, 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(20_000),
  });

async function asAdministrator(method, path, body) {
  const answer = await ask(INFLUX_TOKEN, method, path, body);
  const text = await answer.text();
  if (answer.ok) return JSON.parse(text);
  const error = new Error(`InfluxDB answered ${answer.status} ${text.trim()}`);
  throw Object.assign(error, { refused: answer.status < 500 });
}

const works = async (token) => (await ask(token, 'GET', 'buckets?limit=1')).ok;

async function newToken() {
  const { orgs } = await asAdministrator('GET', `orgs?org=${encodeURIComponent(INFLUX_ORG)}`);
  const orgID = orgs[0].id;
  // Every bucket of the organisation, since the service may not have made its raw one yet.
  const permissions = [{ action: 'read', resource: { type: 'buckets', orgID } }];
  const wanted = { orgID, description: DESCRIPTION, permissions };
  return (await asAdministrator('POST', 'authorizations', wanted)).token;
}

/** A stack whose token was swapped for a narrower one must still start. */
async function noneIfNotAllowed(error) {
  if (!error.refused || !(await works(INFLUX_TOKEN))) throw error;
  console.error(
    `INFLUX_TOKEN may not create tokens, so Grafana gets that one, which can write. Give the grafana service a read-only INFLUX_TOKEN. ${error.message}`,
  );
}

function save(path, token) {
  // Grafana runs as another user. No other container has this volume.
  writeFileSync(`${path}.new`, token, { mode: 0o644, flush: true });
  renameSync(`${path}.new`, path);
}

try {
  const kept = existsSync(own) && readFileSync(own, 'utf8');
  const made = kept && (await works(kept)) ? kept : await newToken().catch(noneIfNotAllowed);
  if (made) save(own, made);
  save(file, made ?? INFLUX_TOKEN);
} catch (error) {
  const cause = error.cause ? `: ${error.cause.message}` : '';
  console.error(`Grafana's token could not be made. Check INFLUX_TOKEN. ${error.message}${cause}`);
  process.exitCode = 1;
}
