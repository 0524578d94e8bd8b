import {
  DashboardBuilder,
  DashboardLinkBuilder,
  DashboardLinkType,
  QueryVariableBuilder,
  VariableHide,
  VariableRefresh,
  VariableSort,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { chosen, DATASOURCE, FLEET_NOW } from './influxql.js';

const TITLES = {
  fleet: 'Fleet',
  axis: 'Axis',
  plan: 'Maintenance plan',
  pipeline: 'Pipeline health',
};
const FILTERED = ['fleet', 'plan'];

export const uidOf = (name: string) => `screwlife-${name}`;

export const board = (name: keyof typeof TITLES) =>
  new DashboardBuilder(TITLES[name])
    .uid(uidOf(name))
    .tags(['screwlife'])
    .readonly()
    .refresh('1m')
    .links(
      Object.entries(TITLES)
        .filter(([other]) => other !== name)
        .map(([other, title]) =>
          new DashboardLinkBuilder(title)
            .type(DashboardLinkType.Link)
            .icon('dashboard')
            .url(`/d/${uidOf(other)}`)
            .includeVars(FILTERED.includes(name) && FILTERED.includes(other)),
        ),
    );

const variable = (name: string, query: string) =>
  new QueryVariableBuilder(name).datasource(DATASOURCE).query(query).sort(VariableSort.NaturalAsc);

export const choice = (name: string, label: string, query: string) =>
  variable(name, query).label(label).refresh(VariableRefresh.OnDashboardLoad);

/** Words that a panel takes from the data. They refresh along with it, and no bookmark keeps them. */
export const hidden = (name: string, query: string) => ({
  build: () => ({
    ...variable(name, query)
      .hide(VariableHide.HideVariable)
      .refresh(VariableRefresh.OnTimeRangeChanged)
      .build(),
    skipUrlSync: true,
  }),
});

/** All is a wildcard, since a list of every machine would make a huge query. */
const filter = (name: string, label: string, from: string) =>
  choice(name, label, `SELECT DISTINCT("${name}") ${from}`)
    .multi(true)
    .includeAll(true)
    .allValue('.*')
    .current({ text: 'All', value: '$__all' });

export const plantAndMachine = () => [
  filter('plant', 'Plant', FLEET_NOW),
  filter('machine', 'Machine', `${FLEET_NOW} AND ${chosen('plant')}`),
];
