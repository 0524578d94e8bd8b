import { METRES_PER_INCH as INCH } from '#libs/mechanics';

const KGF = 9.80665;
const LBF = 0.45359237 * KGF;
const FOOT = 12 * INCH;
const PSI = LBF / INCH ** 2;

/** Spellings, without spaces or product signs and parted by `|`, with their size in base units. */
type Sizes = Record<string, number>;

const PRESSURE: Sizes = {
  'Pa|N/m2': 1,
  kPa: 1e3,
  'MPa|N/mm2': 1e6,
  'GPa|kN/mm2': 1e9,
  bar: 1e5,
  'psi|lbf/in2': PSI,
  ksi: 1e3 * PSI,
  'kgf/mm2': KGF * 1e6,
};

const TORQUE: Sizes = {
  'Nm|newtonmetre|newtonmetres|newtonmeter|newtonmeters': 1,
  Ncm: 1e-2,
  'Nmm|mNm': 1e-3,
  kNm: 1e3,
  kgfm: KGF,
  'kgfcm|kgcm': KGF / 100,
  'lbfin|lbin|inlbf|inlb|inlbs': LBF * INCH,
  'lbfft|lbft|ftlbf|ftlb|ftlbs': LBF * FOOT,
  'ozfin|ozin|inoz': (LBF * INCH) / 16,
};

function perAmpere(sizes: Sizes): Sizes {
  return Object.fromEntries(
    Object.entries(sizes).map(([names, size]) => [names.replace(/[^|]+/g, '$&/A|$&/Arms'), size]),
  );
}

interface Units {
  /** What to suggest in an error, the likeliest first. */
  usual: [string, ...string[]];
  sizes: Sizes;
}

export const DIMENSIONS = {
  length: {
    usual: ['mm', 'in', 'm', 'µm', 'ft'],
    sizes: {
      'm|metre|metres|meter|meters': 1,
      'cm|centimetre|centimetres|centimeter|centimeters': 1e-2,
      'mm|millimetre|millimetres|millimeter|millimeters': 1e-3,
      'μm|um|micron|microns|micrometre|micrometres|micrometer|micrometers': 1e-6,
      km: 1e3,
      'in|inch|inches|"': INCH,
      thou: INCH / 1000,
      'ft|foot|feet': FOOT,
    },
  },
  force: {
    usual: ['N', 'kN', 'lbf', 'kgf'],
    sizes: {
      'N|newton|newtons': 1,
      mN: 1e-3,
      daN: 10,
      'kN|kilonewton|kilonewtons': 1e3,
      MN: 1e6,
      'lbf|lb|lbs|pound|pounds|poundforce|poundsforce': LBF,
      'kip|kips': 1e3 * LBF,
      'kgf|kp': KGF,
    },
  },
  pressure: { usual: ['MPa', 'GPa', 'N/mm2', 'psi'], sizes: PRESSURE },
  hardness: {
    usual: ['GPa', 'MPa', 'HV', 'HB', 'ksi'],
    sizes: { ...PRESSURE, 'HV|HB|HBW': KGF * 1e6 },
  },
  torque: { usual: ['Nm', 'lbf·in', 'oz·in'], sizes: TORQUE },
  'torque constant': { usual: ['Nm/A', 'lbf·in/A', 'oz·in/A'], sizes: perAmpere(TORQUE) },
  duration: {
    usual: ['s', 'min', 'h', 'd', 'weeks'],
    sizes: {
      'ns|nsec|nanosecond|nanoseconds': 1e-9,
      'us|µs|μs|usec|microsecond|microseconds': 1e-6,
      'ms|msec|millisecond|milliseconds': 1e-3,
      's|sec|secs|second|seconds': 1,
      'min|mins|minute|minutes': 60,
      'h|hr|hrs|hour|hours': 3600,
      'd|day|days': 86_400,
      'w|wk|wks|week|weeks': 7 * 86_400,
      'y|yr|yrs|year|years': 365.25 * 86_400,
    },
  },
  temperature: {
    usual: ['°C', '°F', 'K'],
    sizes: { '°C|C|degC|celsius': 1, '°F|F|degF|fahrenheit': 5 / 9, K: 1 },
  },
  'rotational speed': {
    usual: ['rpm', 'rev/s', 'rad/s'],
    sizes: {
      'rpm|/min|r/min|rev/min|U/min|tr/min|min1': 1,
      'rps|rev/s|r/s': 60,
      'rad/s': 30 / Math.PI,
    },
  },
  speed: {
    usual: ['mm/s', 'mm/min', 'm/min', 'in/min'],
    sizes: {
      'm/s|m/sec': 1,
      'm/min': 1 / 60,
      'mm/s|mm/sec': 1e-3,
      'mm/min': 1e-3 / 60,
      'in/s|inch/s|in/sec|ips': INCH,
      'in/min|inch/min|ipm': INCH / 60,
      'ft/min|fpm': FOOT / 60,
    },
  },
  current: { usual: ['A', 'mA'], sizes: { 'A|Arms|amp|amps|ampere|amperes': 1, mA: 1e-3 } },
  pv: {
    usual: ['MPa·m/s', 'psi·ft/min'],
    sizes: {
      'Pam/s': 1,
      'MPam/s|N/mm2m/s': 1e6,
      'MPam/min|N/mm2m/min': 1e6 / 60,
      'psift/min|psifpm': (PSI * FOOT) / 60,
    },
  },
} satisfies Record<string, Units>;

export type Dimension = keyof typeof DIMENSIONS;

/** What a temperature scale reads at 0 °C. */
const ZEROS: Record<string, number> = { '°F|F|degF|fahrenheit': 32, K: 273.15 };

export interface Unit {
  size: number;
  zero: number;
}

function spellings(sizes: Sizes): Map<string, Unit> {
  const exact = Object.entries(sizes).flatMap(([names, size]) => {
    const unit = { size, zero: ZEROS[names] ?? 0 };
    return names.split('|').map((name) => [name, unit] as const);
  });
  // Any case will do, unless case is all that tells two units apart, as with mN and MN.
  const lowered = exact.map(([name, unit]) => [name.toLowerCase(), unit] as const);
  const unambiguous = lowered.filter(([name]) => lowered.filter(([n]) => n === name).length === 1);
  return new Map([...unambiguous, ...exact]);
}

const UNITS = new Map(
  Object.entries(DIMENSIONS).map(([dimension, { sizes }]) => [dimension, spellings(sizes)]),
);

export function findUnit(spelling: string, dimension: Dimension): Unit | undefined {
  const name = spelling.replace(/[\s·⋅•*×^.()−-]/g, '');
  const units = UNITS.get(dimension);
  return units?.get(name) ?? units?.get(name.toLowerCase());
}
