import { accessFlags } from '../access-flags.js';
import { dataFlag, fileFlags, flag, fleetFlag, jsonFlag, wholeNumber } from '../flags.js';
import { notifyFlags } from '../notify-flags.js';
import { mqttFlags } from '../server-flags.js';
import { storageFlags, type CommandSpec } from './command-spec.js';

const portFlag = (name: string, description: string) =>
  flag(`--${name} <port>`, description).argParser(wholeNumber(0, 65535));

const serviceFlags = () => [
  flag('--host <address>', 'the address to listen on').default('127.0.0.1'),
  portFlag('http-port', 'API port, 0 for any (default: 8080)'),
  portFlag('mqtt-port', "the embedded broker's port, 0 for any (default: 1883)"),
  flag('--log-level <level>', 'how much to log').choices(['debug', 'info', 'warn', 'error']),
  flag('--ingest-share <k/n>', 'be the kth of n processes that share the MQTT topics'),
  flag('--sparkplug-host-id <id>', 'publish STATE as this Sparkplug host application'),
  flag('--publish-state', 'keep each axis retained on screwlife/<axis>/state'),
  ...accessFlags(),
  ...notifyFlags(),
  ...mqttFlags('take telemetry from this broker instead of running one'),
  ...storageFlags(),
];

const plantFlags = () => [
  flag('--axes <count>', 'axes in the plant').argParser(wholeNumber(1, 100_000)).default(24),
  flag('--days <count>', 'days of history').argParser(wholeNumber(0, 3650)).default(120),
  flag('--seed <number>', 'the same seed gives the same plant')
    .argParser(wholeNumber(0, 2 ** 31 - 1))
    .default(1),
];

export const serviceCommands = (): CommandSpec[] => [
  {
    usage: 'demo',
    description: 'Run a simulated plant: months of history, then live over MQTT',
    flags: [
      flag('--data <folder>', "keep the demo's data here (default: a temporary folder)"),
      ...plantFlags(),
      ...serviceFlags(),
    ],
    example: 'demo --http-port 9000',
    load: async () => (await import('../commands/demo.js')).demo,
  },
  {
    usage: 'serve',
    description: 'Take telemetry over MQTT and HTTP, keep it, and serve forecasts',
    flags: [
      fleetFlag(),
      dataFlag(),
      flag('--role <roles>', 'some of ingest,forecaster,api (default: all)'),
      ...serviceFlags(),
    ],
    example: 'serve --fleet fleet.yaml --data data',
    async load() {
      (await import('../heap.js')).keepYoungHeapsSmall();
      return (await import('../commands/serve.js')).serve;
    },
  },
  {
    usage: 'import <files...>',
    description: 'Load history of any age into a running or stopped service; harmless to repeat',
    flags: [fleetFlag(), dataFlag(), ...storageFlags(), ...fileFlags(), jsonFlag()],
    example: 'import --fleet fleet.yaml --data data history.csv',
    load: async () => (await import('../commands/import.js')).importFiles,
  },
  {
    usage: 'backup <file>',
    description: 'Save all history and the fleet file in one portable file',
    flags: [fleetFlag(), dataFlag(), ...storageFlags(), jsonFlag()],
    example: 'backup --fleet fleet.yaml --data data plant.backup',
    load: async () => (await import('../commands/backup.js')).backup,
  },
  {
    usage: 'restore <file>',
    description: 'Load a backup into an empty store; writes the fleet file too if it is missing',
    flags: [fleetFlag(), dataFlag(), ...storageFlags(), jsonFlag()],
    example: 'restore --fleet fleet.yaml --data new-data plant.backup',
    load: async () => (await import('../commands/restore.js')).restore,
  },
  {
    usage: 'simulate',
    description: "Write a simulated plant's fleet file and history, and optionally send it live",
    flags: [
      flag('--out <folder>', 'where fleet.yaml, records.csv and trace.csv go').default(
        'simulated-plant',
      ),
      flag('--force', 'overwrite those files'),
      flag('--study', 'run every axis to its backlash limit, for backtest').conflicts([
        'days',
        'mqttUrl',
      ]),
      ...plantFlags(),
      ...mqttFlags('publish the plant in --out live to this broker'),
      jsonFlag(),
    ],
    example: 'simulate --axes 100 --days 365 --out plant',
    load: async () => (await import('../commands/simulate.js')).simulate,
  },
];
