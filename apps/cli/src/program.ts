import { createRequire } from 'node:module';
import { Command, type Option } from 'commander';
import { accessFlags } from './access-flags.js';
import { dataFlag, fileFlags, flag, fleetFlag, jsonFlag, wholeNumber } from './flags.js';
import { notifyFlags } from './notify-flags.js';
import { withoutSecrets } from './redaction.js';
import { influxFlags, kafkaFlags, mqttFlags } from './server-flags.js';

interface CommandSpec {
  usage: string;
  description: string;
  flags: Option[];
  example: string;
  /** Loaded on use, so that a small command does not wait for Nest. */
  load(): Promise<(flags: never, operands: string[]) => Promise<void>>;
}

const storageFlags = () => [
  flag('--raw-retention <time>', 'how long raw records are kept').default('30 d'),
  ...kafkaFlags(),
  ...influxFlags(),
];

const portFlag = (name: string, description: string) =>
  flag(`--${name} <port>`, description).argParser(wholeNumber(0, 65535));

const serviceFlags = () => [
  flag('--host <address>', 'the address to listen on').default('127.0.0.1'),
  portFlag('http-port', 'API port, 0 for any (default: 8080)'),
  portFlag('mqtt-port', "the embedded broker's port, 0 for any (default: 1883)"),
  flag('--log-level <level>', 'how much to log').choices(['debug', 'info', 'warn', 'error']),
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

const commands = (): CommandSpec[] => [
  {
    usage: 'demo',
    description: 'Run a simulated plant: months of history, then live over MQTT',
    flags: [
      flag('--data <folder>', "keep the demo's data here (default: a temporary folder)"),
      ...plantFlags(),
      ...serviceFlags(),
    ],
    example: 'demo --http-port 9000',
    load: async () => (await import('./commands/demo.js')).demo,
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
    load: async () => (await import('./commands/serve.js')).serve,
  },
  {
    usage: 'forecast <files...>',
    description: 'Forecast from files of records, with no server and nothing stored',
    flags: [
      fleetFlag(),
      flag('--as-of <time>', 'leave out later records (default: the newest record)'),
      flag('--load <force>', 'what if the load were this from now on'),
      flag('--rpm <speed>', 'what if the speed were this'),
      flag('--hours-per-week <hours>', 'what if the axes ran this much'),
      ...fileFlags(),
      jsonFlag(),
    ],
    example: 'forecast --fleet fleet.yaml duty.csv backlash.csv',
    load: async () => (await import('./commands/forecast.js')).forecast,
  },
  {
    usage: 'backtest [files...]',
    description: 'Score past forecasts against finished lives, from files or else stored history',
    flags: [
      fleetFlag(),
      flag('--without-siblings', 'forecast each life from its own records alone'),
      ...fileFlags(),
      dataFlag(),
      ...storageFlags(),
      jsonFlag(),
    ],
    example: 'backtest --fleet fleet.yaml duty.csv backlash.csv',
    load: async () => (await import('./commands/backtest.js')).backtest,
  },
  {
    usage: 'report [files...]',
    description: 'The fleet life report: what to replace when, and spares to budget for',
    flags: [
      fleetFlag(),
      flag('--out <file>', 'write a file, in the format that its ending names'),
      flag('--format <format>', 'instead of readable tables').choices([
        'json',
        'csv',
        'xlsx',
        'html',
      ]),
      flag('--table <name>', 'only this table, in CSV or on the terminal').choices([
        'summary',
        'axes',
        'replacements',
        'spares',
        'lives',
        'gaps',
      ]),
      flag('--plant <name>', 'only this plant'),
      flag('--machine <name>', 'only this machine'),
      flag('--months <count>', 'whole months to look ahead')
        .argParser(wholeNumber(1, 120))
        .default(12),
      flag('--units <units>', 'of backlash and travel').choices(['mm', 'inch']).default('mm'),
      flag('--as-of <time>', 'with files, leave out later records (default: the newest record)'),
      ...fileFlags(),
      dataFlag(),
      ...storageFlags(),
      jsonFlag(),
    ],
    example: 'report --fleet fleet.yaml --data data --out fleet-life.xlsx',
    load: async () => (await import('./commands/report.js')).report,
  },
  {
    usage: 'inspect [files...]',
    description: "Show what a broker's messages or a file's rows become, and store nothing",
    flags: [
      fleetFlag(),
      flag(
        '--topic <filter>',
        'what to listen to (default: #); with files, the topic of their payload',
      ),
      flag('--count <number>', 'stop after so many messages, or show so many rows').argParser(
        wholeNumber(1, 1e9),
      ),
      flag('--seconds <number>', 'stop listening after so long').argParser(wholeNumber(1, 1e6)),
      flag('--rebirth', 'ask Sparkplug nodes for the births that name their metrics'),
      jsonFlag(),
      ...fileFlags(),
      ...mqttFlags('the broker (default: mqtt://127.0.0.1:1883)'),
    ],
    example: 'inspect --fleet fleet.yaml --topic "plant/#" --seconds 30',
    load: async () => (await import('./commands/inspect.js')).inspect,
  },
  {
    usage: 'check',
    description: 'Torque, limits and expected life of one axis at one operating point',
    flags: [
      fleetFlag(),
      flag('--axis <id>', 'the axis to check').makeOptionMandatory(),
      flag('--load <force>', 'axial load with its unit').makeOptionMandatory(),
      flag('--rpm <speed>', 'speed of the screw').makeOptionMandatory(),
      jsonFlag(),
    ],
    example: 'check --fleet fleet.yaml --axis press1-z --load "785 N" --rpm 200',
    load: async () => (await import('./commands/check.js')).check,
  },
  {
    usage: 'import <files...>',
    description: 'Load history of any age into a running or stopped service; harmless to repeat',
    flags: [fleetFlag(), dataFlag(), ...storageFlags(), ...fileFlags(), jsonFlag()],
    example: 'import --fleet fleet.yaml --data data history.csv',
    load: async () => (await import('./commands/import.js')).importFiles,
  },
  {
    usage: 'backup <file>',
    description: 'Save all history and the fleet file in one portable file',
    flags: [fleetFlag(), dataFlag(), ...storageFlags(), jsonFlag()],
    example: 'backup --fleet fleet.yaml --data data plant.backup',
    load: async () => (await import('./commands/backup.js')).backup,
  },
  {
    usage: 'restore <file>',
    description: 'Load a backup into an empty store; writes the fleet file too if it is missing',
    flags: [fleetFlag(), dataFlag(), ...storageFlags(), jsonFlag()],
    example: 'restore --fleet fleet.yaml --data new-data plant.backup',
    load: async () => (await import('./commands/restore.js')).restore,
  },
  {
    usage: 'simulate',
    description: "Write a simulated plant's fleet file and history, and optionally send it live",
    flags: [
      flag('--out <folder>', 'where fleet.yaml and records.csv go').default('simulated-plant'),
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
    load: async () => (await import('./commands/simulate.js')).simulate,
  },
];

export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)('screwlife/package.json') as {
    version: string;
  };
  const program = new Command('screwlife')
    .description('Forecasts the replacement of lead, ball and roller screws from their telemetry.')
    .version(version)
    .showHelpAfterError('Add --help to see the flags. Quote a value that has a space: "785 N".')
    .configureOutput({ outputError: (text, write) => write(withoutSecrets(text)) })
    .exitOverride();
  for (const spec of commands()) {
    const command = program
      .command(spec.usage)
      .description(spec.description)
      .addHelpText('after', `\nExample:\n  screwlife ${spec.example}`)
      .action(async () => (await spec.load())(command.opts<never>(), command.args));
    for (const option of spec.flags) command.addOption(option);
  }
  return program;
}
