import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { provisioningFiles } from '../../dashboards/provisioning.js';
import { publicData } from '../support/public-data.js';
import { BOARDS, FILES, QUERIES, RULES } from './provisioned.js';

test('the committed files are what `npm run dashboards` writes', async () => {
  expect(FILES).toEqual(await provisioningFiles());
});

test.for(Object.keys(BOARDS))("%s passes Grafana's schema", (name, context) => {
  const path = publicData(context, 'grafana/dashboard.jsonschema.json');
  const schema = JSON.parse(readFileSync(path, 'utf8'));
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(schema);
  validate(BOARDS[name]);
  expect(validate.errors).toBeNull();
  expect(validate({ ...BOARDS[name], panels: [{ type: 1 }] })).toBe(false);
});

test('compose mounts the dashboards where the provider looks, and fills the data source', () => {
  const compose = readFileSync(new URL('../../docker-compose.yml', import.meta.url), 'utf8');
  const { volumes, environment, command } = parse(compose, { merge: true }).services.grafana;
  const { path } = parse(FILES['provisioning/dashboards/screwlife.yaml']).providers[0].options;
  expect(volumes).toContain(`./deploy/grafana/dashboards:${path}:ro`);

  const source = FILES['provisioning/datasources/influxdb.yaml'];
  const exported = [...String(command).matchAll(/export (\w+)/g)].map(([, name]) => name);
  const set = [...Object.keys(environment), ...exported];
  for (const [, name] of source.matchAll(/\$\{(\w+)\}/g)) expect(set).toContain(name);
  const used = new Set(QUERIES.map(({ target }) => target.datasource.uid));
  expect([...used]).toEqual([parse(source).datasources[0].uid]);
});

test('every dashboard links to the others in plain sight, and shows the age of its data', () => {
  const uids = Object.keys(BOARDS).map((name) => `screwlife-${name}`);
  expect(Object.values(BOARDS).map(({ uid }) => uid)).toEqual(uids);
  for (const { uid, links, panels } of Object.values(BOARDS)) {
    const others = uids.filter((other) => other !== uid).map((other) => `/d/${other}`);
    expect(links.map(({ url }) => url).sort()).toEqual(others.sort());
    expect(panels.map(({ title }) => title)).toEqual(
      expect.arrayContaining(['Updated', 'Forecaster']),
    );
  }
  expect(JSON.stringify(BOARDS)).not.toContain('inControlsMenu');
});

test('no bookmark keeps a hidden variable', () => {
  const variables = Object.values(BOARDS).flatMap(({ templating }) => templating?.list ?? []);
  const unsynced = variables.filter(({ skipUrlSync }) => skipUrlSync);
  expect(unsynced).toEqual(variables.filter(({ hide }) => hide === 2));
  expect(unsynced).not.toEqual([]);
});

test('names reach no description or HTML', () => {
  const panels = Object.values(BOARDS).flatMap((board) => board.panels);
  for (const { description = '' } of panels) expect(description).not.toContain('$');
  expect(JSON.stringify(panels)).not.toMatch(/markdown|html/);
});

test('only the metrics of processes need the raw policy', () => {
  for (const { key, target } of QUERIES.filter(({ target }) => target.query.includes('"raw"'))) {
    expect(key).toMatch(/^pipeline\//);
    expect(target.query).toContain('FROM "raw"."pipeline"');
  }
});

test('no query reads raw samples, or needs what InfluxDB 3 lacks', () => {
  for (const { target } of QUERIES) {
    expect(target.query).toMatch(/^SELECT .* WHERE (time >|\$timeFilter)/);
    expect(target.query).not.toMatch(/"sample"|"backfill"|SLIMIT|SOFFSET|\bINTO\b|\btz\(/);
  }
});

test('each role alerts when its query has no data', () => {
  expect(RULES.map(({ labels, noDataState }) => [labels.role, noDataState])).toEqual(
    ['ingest', 'forecaster', 'api'].map((role) => [role, 'Alerting']),
  );
});
