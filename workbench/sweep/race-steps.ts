/** Shows a race as it happens: the routine up to the boundary, what the handler then stores, and the routine going on. */
import type { CodeMap } from "../checks/code-map.ts";
import type { Step } from "../checks/watch.ts";
import type { Take } from "../scenario/take.ts";
import { Trail, type TrailLine } from "../scenario/trail.ts";

const SHOWN = { before: 4, handler: 14, after: 2 };
const LONGEST_HANDLER = 250;

/** @param hold Runs to the boundary, and waits there for the request. */
export function raceSteps(take: Take, boundary: Step, hold: () => void): TrailLine[] {
  const { watch, stage } = take;
  let resumed = 0;
  let mark: (() => TrailLine[]) | undefined;
  let heldUntil = Infinity;
  watch.on("instruction", ({ physical, time }) => {
    if (time < heldUntil || (resumed === 0 && physical !== boundary.physical)) return;
    if (resumed++ === SHOWN.after) mark = trail.mark(LONGEST_HANDLER);
  });
  const trail = new Trail(watch, { foldsSystem: false });
  hold();
  const before = trail.lines(SHOWN.before);
  heldUntil = stage.machine.now;
  take.finish();

  const lines = mark?.() ?? trail.lines(SHOWN.handler);
  const first = lines.findIndex(({ time = -1 }) => time >= heldUntil);
  const since = lines.slice(Math.max(0, first));
  const handler = since.slice(0, -SHOWN.after);
  return [
    ...before,
    { remark: "the processor is held here until the request comes" },
    ...(handler.length > SHOWN.handler ? storesIn(handler, watch.code) : handler),
    ...since.slice(-SHOWN.after),
  ];
}

/** Only by what it leaves in memory or in a board can a handler upset the routine. */
function storesIn(lines: readonly TrailLine[], code: CodeMap): TrailLine[] {
  const isTrap = ({ place, time }: TrailLine): boolean => place === undefined && time !== undefined;
  const kept = lines.filter((line) => isTrap(line) || (line.stores && !code.isSystem(line.address ?? 0)));
  return [...kept, { remark: "the interrupt is over; of its steps, only those that store something are shown" }];
}
