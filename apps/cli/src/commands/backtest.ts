import type { Fleet } from '#libs/fleet';
import { readHistory } from '#libs/ledger';
import { backtest as replay, type AxisRecord } from '#libs/prognosis';
import { backtestTables } from '../output/backtest-table.js';
import { count, printJson, tell, tellOfAxis } from '../output/print.js';
import { fleetOf, RecordFiles, type FileFlags } from '../record-files.js';
import type { StorageFlags } from '../settings.js';
import { readStoredFleet } from '../stored-fleet.js';

type BacktestFlags = FileFlags & StorageFlags & { withoutSiblings?: boolean; json?: boolean };

function fromStore(fleet: Fleet, flags: StorageFlags): Promise<AxisRecord[]> {
  return readStoredFleet(fleet, flags, async ({ store, checkpoints }) => {
    const axes: AxisRecord[] = [];
    for (const axis of fleet.axes.values()) {
      const checkpoint = checkpoints.get(axis.id);
      if (checkpoint?.setAside) tellOfAxis(axis.id, 'It is set aside, and left out.');
      if (checkpoint?.lastSeen == null || checkpoint.setAside) continue;
      axes.push({ axis, history: (await readHistory(store, axis, checkpoint)).history });
    }
    return axes;
  });
}

export async function backtest(flags: BacktestFlags, paths: string[]): Promise<void> {
  const fleet = await fleetOf(flags);
  const axes =
    paths.length > 0
      ? await (await RecordFiles.open(paths, fleet, flags)).histories()
      : await fromStore(fleet, flags);
  const result = replay(axes, { fleetLearning: !flags.withoutSiblings });
  const { reached_limit, replaced_early, still_running } = result.lives;
  if (reached_limit === 0) {
    tell(
      `No life has reached its backlash limit yet (${count(replaced_early)} replaced early, ${count(still_running)} still running), so there is nothing to score. Add older readings, or try a fleet from "screwlife simulate --study".`,
    );
  }
  if (flags.json) printJson(result);
  else if (reached_limit > 0) console.log(backtestTables(result));
}
