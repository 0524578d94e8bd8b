import { InvalidArgumentError, Option, type Command } from 'commander';

export const envName = (option: Option): string =>
  `SCREWLIFE_${option.name().toUpperCase().replaceAll('-', '_')}`;

/** A flag with its SCREWLIFE_* variable. */
export function flag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(envName(option));
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Commander takes any set variable as given, even an empty one, or "false" for a switch. */
export function dropUnsetVariables(program: Command): void {
  for (const option of program.commands.flatMap((command) => command.options)) {
    const unset = option.isBoolean() ? /^(|0|false|no|off)$/i : /^$/;
    if (unset.test(process.env[envName(option)] ?? '')) delete process.env[envName(option)];
  }
}

export const fleetFlag = () =>
  flag('--fleet <file>', 'the fleet file (YAML)').makeOptionMandatory();

export const jsonFlag = () => flag('--json', 'print one JSON document instead of a table');

export const fileFlags = () => [
  flag('--axis <id>', 'the axis of a file without an axis column'),
  flag(
    '--source <name>',
    'read the files through this source of the fleet file; may be repeated',
  ).argParser((name, earlier: string[] = []) => [...earlier, name]),
  flag('--start <time>', 'the time of the first row of a file without times'),
  flag('--period <duration>', 'the time between its rows, such as "100 ms"'),
  flag('--same-time <rule>', 'what to do with rows of motion that share a time').choices([
    'spread',
    'merge',
  ]),
  flag('--sheet <name>', 'the sheet of a workbook, by name or number'),
  flag('--date-order <order>', 'how to read 03/04/2026').choices(['dmy', 'mdy', 'ymd']),
  flag('--decimal <mark>', 'how to read 1,234 and 1.234').choices(['point', 'comma']),
  flag('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1250'),
];

export const dataFlag = () => flag('--data <folder>', 'the data folder').default('data');
