import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { stringify } from 'yaml';
import { axis } from './axis.js';
import { fleet } from './fleet.js';
import { DATASOURCE } from './influxql.js';
import { pipeline } from './pipeline.js';
import { plan } from './plan.js';
import { silentServiceRules } from './silent-service.js';

export const OUTPUT = fileURLToPath(new URL('../deploy/grafana/', import.meta.url));

const FOLDER = 'screwlife';
const HEADER = '# Generated from dashboards/. Do not edit.\n';

const datasource = {
  name: 'screwlife',
  ...DATASOURCE,
  access: 'proxy',
  url: '${INFLUX_URL}',
  isDefault: true,
  jsonData: {
    version: 'InfluxQL',
    dbName: 'screwlife',
    httpMode: 'POST',
    httpHeaderName1: 'Authorization',
  },
  secureJsonData: { httpHeaderValue1: 'Token ${INFLUX_TOKEN}' },
};

const provider = {
  name: 'screwlife',
  folder: FOLDER,
  type: 'file',
  options: { path: '/etc/grafana/dashboards' },
};

function documents(): Array<[path: string, document: object]> {
  return [
    ['provisioning/datasources/influxdb.yaml', { apiVersion: 1, datasources: [datasource] }],
    ['provisioning/dashboards/screwlife.yaml', { apiVersion: 1, providers: [provider] }],
    ['provisioning/alerting/silent-service.yaml', silentServiceRules(FOLDER)],
    ...Object.entries({ fleet, axis, plan, pipeline }).map(([name, make]): [string, object] => {
      const built = make().build();
      const panels = built.panels?.map((panel, index) => ({ ...panel, id: index + 1 }));
      return [`dashboards/${name}.json`, { ...built, panels }];
    }),
  ];
}

/** The text of each file, by its path under `OUTPUT`. */
export async function provisioningFiles(): Promise<Record<string, string>> {
  const style = await resolveConfig(import.meta.url);
  const files: Record<string, string> = {};
  for (const [filepath, document] of documents()) {
    // The SDK puts every link and annotation into a menu, where nobody sees it.
    const json = JSON.stringify(document, (_, value: unknown) =>
      value === 'inControlsMenu' ? undefined : value,
    );
    const text = filepath.endsWith('.json') ? json : HEADER + stringify(JSON.parse(json));
    files[filepath] = await format(text, { ...style, filepath });
  }
  return files;
}
