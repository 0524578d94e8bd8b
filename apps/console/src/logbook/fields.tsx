import { localTime, msOf } from '../display/dates.js';
import {
  millimetresOf,
  newtonMetresOf,
  typedMm,
  type TypedLength,
  type TypedTorque,
} from '../display/units.js';
import { useUnits } from '../display/use-units.js';
import type { Reading } from './entries.js';

const LABELS = { backlash_mm: 'Backlash', at_mm: 'Place', compensation_mm: 'Compensation' };

export type ReadingDraft = Record<keyof typeof LABELS, TypedLength>;

export const draftOf = (reading?: Reading): ReadingDraft => ({
  backlash_mm: typedMm(reading?.backlash_mm),
  at_mm: typedMm(reading?.at_mm),
  compensation_mm: typedMm(reading?.compensation_mm || undefined),
});

export function readDraft(draft: ReadingDraft) {
  const read = (name: keyof ReadingDraft) => {
    const mm = millimetresOf(draft[name]);
    if (Number.isNaN(mm))
      throw new Error(`${LABELS[name]} must be a number, such as 0.05 or 0,05.`);
    return mm;
  };
  const backlash_mm = read('backlash_mm');
  if (backlash_mm === undefined) throw new Error('Enter the backlash that the gauge showed.');
  if (backlash_mm < 0) throw new Error('Backlash cannot be negative.');
  return { backlash_mm, at_mm: read('at_mm'), compensation_mm: read('compensation_mm') };
}

export function readDrag(typed: TypedTorque) {
  const nm = newtonMetresOf(typed);
  if (nm === undefined) throw new Error('Enter the torque that turns the unloaded screw.');
  if (Number.isNaN(nm)) throw new Error('Drag torque must be a number, such as 0.3 or 0,3.');
  return { drag_torque_nm: Math.abs(nm) };
}

export function readTime(text: string, now: number): number {
  const ts = msOf(text);
  if (Number.isNaN(ts)) throw new Error('Enter a date and a time.');
  if (ts > now + 60_000) throw new Error('That time is in the future.');
  return ts;
}

interface Props<Value> {
  value: Value;
  onChange: (value: Value) => void;
}

export function ReadingFields({ value, onChange }: Props<ReadingDraft>) {
  const { unit, fieldText } = useUnits();
  const field = (name: keyof ReadingDraft, hint: string) => (
    <label class={name === 'backlash_mm' ? 'field main' : 'field'}>
      {LABELS[name]} ({unit})
      <input
        inputMode="decimal"
        autocomplete="off"
        placeholder={hint}
        value={fieldText(value[name])}
        onInput={(event) =>
          onChange({ ...value, [name]: { text: event.currentTarget.value, unit } })
        }
      />
    </label>
  );
  return (
    <div class="fields">
      {field('backlash_mm', 'As the gauge shows')}
      {field('at_mm', 'On the stroke')}
      {field('compensation_mm', 'If any is active')}
    </div>
  );
}

export function DragField({ value, onChange }: Props<TypedTorque>) {
  const { unit, torqueUnit, torqueText } = useUnits();
  return (
    <div class="fields">
      <label class="field main">
        Drag torque ({torqueUnit})
        <input
          inputMode="decimal"
          autocomplete="off"
          placeholder="Unloaded, at the usual speed"
          value={torqueText(value)}
          onInput={(event) => onChange({ text: event.currentTarget.value, unit })}
        />
      </label>
    </div>
  );
}

export const TimeField = ({ value, onChange, now }: Props<string> & { now: number }) => (
  <label class="field">
    Date and time
    <input
      type="datetime-local"
      required
      max={`${localTime(now).slice(0, 10)}T23:59`}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  </label>
);
