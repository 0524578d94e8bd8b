import { useState } from 'preact/hooks';
import type { HistoryDocument, MaintenanceEvent } from '#api';
import { Card } from '../display/card.js';
import { Choice } from '../display/choice.js';
import { Confirm } from '../display/confirm.js';
import { localTime, moment } from '../display/dates.js';
import { Failure } from '../display/notice.js';
import { typedMm, typedNm } from '../display/units.js';
import { useAction } from '../service/action.js';
import { axisPath, post } from '../service/client.js';
import { freeInstant, type Content } from './entries.js';
import {
  draftOf,
  DragField,
  readDraft,
  readDrag,
  ReadingFields,
  readTime,
  TimeField,
} from './fields.js';
import { EVENT_NOUNS } from './names.js';
import { Receipt, type Sent } from './receipt.js';

const EVENTS = { lubricated: 'Lube', adjusted: 'Adjust', replaced: 'Replace' };
const KINDS = { reading: 'Reading', drag: 'Drag', ...EVENTS };
/** Drag torque tells of preload, which a sliding nut does not have. */
const LEAD_SCREW_KINDS = { reading: KINDS.reading, ...EVENTS };
const NOUNS = { reading: 'Reading', drag: 'Drag reading', ...EVENT_NOUNS };
const HINTS: Record<MaintenanceEvent, string> = {
  lubricated: 'The lubrication interval starts again.',
  adjusted: 'For a nut that was taken up. Its backlash counts as new until the next reading.',
  replaced: 'For a new screw or nut. A new life starts, and the old one stays on record.',
};

export function EntryForm({ history }: { history: HistoryDocument }) {
  const { axis, now } = history;
  const [kind, setKind] = useState<keyof typeof KINDS>('reading');
  const [draft, setDraft] = useState(draftOf);
  const [drag, setDrag] = useState(typedNm);
  // Null is now, by the service's clock: a phone's may be wrong.
  const [time, setTime] = useState<string | null>(null);
  const [confirming, setConfirming] = useState(false);
  const [sent, setSent] = useState<Sent>();
  const { busy, error, run } = useAction();

  async function send() {
    setSent(undefined);
    const content: Content =
      kind === 'reading' ? readDraft(draft) : kind === 'drag' ? readDrag(drag) : { event: kind };
    const ts = time === null ? undefined : freeInstant(history, content, readTime(time, now));
    await post(`${axisPath(axis.id)}/records`, { ...content, ts });
    setSent({ content, before: history });
    // The place and the compensation are likely to be the same for the next reading.
    setDraft((typed) => ({ ...typed, backlash_mm: typedMm() }));
    setDrag(typedNm());
    setTime(null);
  }

  return (
    <Card title="Log work" class="entry">
      <form
        class="stack"
        onSubmit={run(() => (kind === 'replaced' ? setConfirming(true) : send()))}
      >
        <Choice<keyof typeof KINDS>
          label="What was done"
          options={history.screw_kind === 'lead' ? LEAD_SCREW_KINDS : KINDS}
          value={kind}
          onChange={setKind}
        />
        {kind === 'reading' ? (
          <ReadingFields value={draft} onChange={setDraft} />
        ) : kind === 'drag' ? (
          <DragField value={drag} onChange={setDrag} />
        ) : (
          <p class="quiet">{HINTS[kind]}</p>
        )}
        <label class="tick">
          <input
            type="checkbox"
            checked={time !== null}
            onChange={() => setTime(time === null ? localTime(now) : null)}
          />
          At an earlier time
        </label>
        {time !== null && <TimeField value={time} onChange={setTime} now={now} />}
        <button class="primary" aria-disabled={busy}>
          Log {NOUNS[kind].toLowerCase()}
        </button>
        <Failure message={error} />
        <div role="status">{sent && <Receipt sent={sent} history={history} />}</div>
      </form>
      {confirming && (
        <Confirm
          title={`Was ${axis.id} replaced?`}
          verb="Yes, start a new life"
          onConfirm={send}
          onClose={() => setConfirming(false)}
        >
          <p>
            Its wear counts from zero as of {time ? moment(time) : 'now'}, and its wear alerts
            clear. You can undo this from the log.
          </p>
        </Confirm>
      )}
    </Card>
  );
}
