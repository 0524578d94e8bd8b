import type { MonitoredAxis } from '#libs/duty';
import { parseInstalled } from './installed.js';
import { millimetres } from './millimetres.js';
import { type AxisValues, monitoredAxis } from './monitored-axis.js';
import type { Problems } from './problems.js';
import { AXIS_SCHEMA, type DEFAULTS_SCHEMA } from './schema.js';
import type { Screws } from './screws.js';
import { Section } from './section.js';
import { suggestion } from './suggestion.js';
import type { YamlEntry } from './yaml-tree.js';

type AxisSection = Section<typeof AXIS_SCHEMA>;

/** Reads axes one by one, against the screws and defaults that they share. */
export class AxisReader {
  private readonly idLines = new Map<string, number>();
  // Time zone arithmetic is slow, and a fleet has far fewer dates than axes.
  private readonly times = new Map<string, number | null>();

  constructor(
    private readonly screws: Screws,
    private readonly defaults: Section<typeof DEFAULTS_SCHEMA>,
    private readonly timezone: string,
    private readonly problems: Problems,
  ) {}

  read(entry: YamlEntry): MonitoredAxis | undefined {
    const section = new Section(entry, AXIS_SCHEMA, this.problems);
    const values: AxisValues = Object.assign({}, this.defaults.values, section.values);
    const id = this.uniqueId(section);
    const screwName = this.screwName(section, values);
    const installedAt = this.installedAt(section, values);
    if (id === undefined || screwName === undefined) return undefined;
    const screw = this.screws.get(screwName);
    if (!screw) return undefined;
    const axis = monitoredAxis({ id, screwName, screw, installedAt }, values);
    if (section.isSound('backlash_limit')) this.checkBacklash(section, axis);
    return axis;
  }

  /** Where the key's value was written. */
  private origin(section: AxisSection, key: keyof AxisValues): Pick<AxisSection, 'refuse'> {
    return section.has(key) ? section : this.defaults;
  }

  private uniqueId(section: AxisSection): string | undefined {
    const id = section.require('id', 'Name the axis, such as "id: saw1-x".');
    if (id === undefined) return undefined;
    const firstLine = this.idLines.get(id);
    if (firstLine === undefined) this.idLines.set(id, section.lineOf('id'));
    else section.refuse('id', `"${id}" is a duplicate of the id on line ${firstLine}. Rename one.`);
    return id;
  }

  private screwName(section: AxisSection, { screw: name }: AxisValues): string | undefined {
    if (name === undefined && this.defaults.isSound('screw')) {
      section.require('screw', 'Add it, with a name from under "screws:".');
    }
    if (name === undefined || this.screws.has(name)) return name;
    const mend =
      this.screws.size > 0 ? suggestion(name, [...this.screws.keys()]) : 'Describe it there.';
    this.origin(section, 'screw').refuse('screw', `"${name}" is not under "screws:". ${mend}`);
    return undefined;
  }

  private installedAt(section: AxisSection, { installed }: AxisValues): number | undefined {
    if (installed === undefined) return undefined;
    const time = this.times.get(installed) ?? parseInstalled(installed, this.timezone);
    this.times.set(installed, time);
    if (time !== null) return time;
    const message = `"${installed}" is not a date. Write 2026-01-31 or 2026-01-31 14:30.`;
    this.origin(section, 'installed').refuse('installed', message);
    return undefined;
  }

  private checkBacklash(section: AxisSection, axis: MonitoredAxis): void {
    const { backlashLimitMm: limitMm, initialBacklashMm: initialMm = 0, screw } = axis;
    if (limitMm === undefined) return;
    if (initialMm >= limitMm) {
      const message = `is not under the backlash limit of ${limitMm} mm. Lower it, or raise backlash_limit.`;
      this.origin(section, 'initial_backlash').refuse('initial_backlash', message);
    }
    const toothM = screw.kind === 'lead' ? screw.pitchM / 2 : Infinity;
    if (limitMm / 1000 >= toothM) {
      const message = `${limitMm} mm would wear through a thread ${millimetres(toothM)} thick. Check the unit.`;
      section.warn('backlash_limit', message);
    }
  }
}
