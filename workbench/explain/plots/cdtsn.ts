/** The CDTSN's stories: the ticks that gather its data, the mark that starts them, and a trigger. */
import { baseName } from "../../../core/files.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../../core/time.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Task } from "../../debugger/history.ts";
import type { Plot, Search } from "../story.ts";
import { type Candidate, PERFECT, scan, sceneOf } from "./interrupts.ts";

/** The time base's pulses come just ahead of the times that they mark. */
const NEARLY = MILLISECOND;

function addressOf({ debug: { system } }: Search, label: string): number | undefined {
  return system.program && symbolValue(system.program, label);
}

function wordOf(search: Search, label: string): number {
  return search.debug.machine.bus.memory.readWord(addressOf(search, label) ?? 0);
}

function isTick({ episode }: Candidate): boolean {
  return episode.grant?.line.endsWith(".overflow") ?? false;
}

function endsSecond({ debug: { machine } }: Search, { episode }: Candidate): boolean {
  const { receiver } = machine;
  return (receiver.clockTimeAt(episode.grant?.requestedAt ?? 0) + NEARLY) % SECOND < 2 * NEARLY;
}

/** The first interrupt that suits; with a fault, the first after that has begun. */
function interruptPlot(
  plot: Pick<Plot, "name" | "subject">,
  heading: string,
  suits: (search: Search, candidate: Candidate) => boolean,
  prologue: string,
): Plot {
  return {
    ...plot,
    application: "cdtsn",
    *find(search) {
      const found = yield* scan(search, (candidate) => {
        if (!suits(search, candidate)) return 0;
        return search.hasFaults && !candidate.fault ? 1 : PERFECT;
      });
      const scene = found && sceneOf(found, heading);
      return scene && { ...scene, prologue: [...(scene.prologue ?? []), prologue] };
    },
  };
}

export const SECOND_ENDS = interruptPlot(
  { name: "second", subject: "tick that ends a second" },
  "The tick that ends a second",
  (search, candidate) => isTick(candidate) && endsSecond(search, candidate),
  "At each tick ZDISR empties the DZQ11s and feeds the helicorders. At this one it also swaps buffers, and forks to wake SECBLD.",
);

export const TICK = interruptPlot(
  { name: "tick", subject: "data-gathering tick" },
  "One tick",
  (search, candidate) => isTick(candidate) && !endsSecond(search, candidate) && wordOf(search, "RNGSEQ") > 0,
  "ZDISR has the second register set to itself, so it finds its pointers as it left them, and saves nothing.",
);

export const MARK = interruptPlot(
  { name: "mark", subject: "minute mark" },
  "A minute mark",
  (_search, { episode }) => episode.grant?.line.endsWith(".st2") ?? false,
  "The first mark starts the KWV11, so that every tick falls at a known part of a second. Each later one checks it.",
);

export const TRIGGER: Plot = {
  name: "trigger",
  subject: "trigger",
  application: "cdtsn",
  *find(search) {
    const verdict = yield* firstTrigger(search);
    return (
      verdict && {
        ...verdict,
        title: "A component triggers",
        isOwnFile: (file) => baseName(file).toLowerCase() === "tralg.mac",
        prologue: ["TRIGGR has filtered a second of one component into its STA. Now it sets that against the LTA."],
        epilogue: [
          "BOSS will type the message. If enough components are triggered, TRIG saves the leader from the ring.",
        ],
      }
    );
  },
};

/** Runs at speed until the count of triggers rises, and then goes through that second again, watching. */
function* firstTrigger(search: Search): Task<{ from: Nanoseconds; to: Nanoseconds } | undefined> {
  const { machine, history } = search.debug;
  yield* history.run(Math.min(search.after, search.until));
  for (let began = -1; began < machine.now && machine.now < search.until; ) {
    began = machine.now;
    const before = wordOf(search, "TRGALL");
    yield* history.run(Math.min(began + SECOND, search.until));
    if (wordOf(search, "TRGALL") === before) continue;
    yield* history.goTo(began);
    return yield* watchVerdict(search);
  }
  return undefined;
}

function* watchVerdict(search: Search): Task<{ from: Nanoseconds; to: Nanoseconds }> {
  const { machine, history } = search.debug;
  const [judge, judged] = [addressOf(search, "JUDGE"), addressOf(search, "JUDGED")];
  const before = wordOf(search, "TRGALL");
  const verdict = { from: machine.now, to: machine.now };
  const stopWatching = machine.events.on("instruction", ({ physical, time }) => {
    if (physical === judge) verdict.from = time;
    if (physical !== judged || wordOf(search, "TRGALL") === before) return;
    verdict.to = time + 1;
    machine.stop("pause");
  });
  try {
    yield* history.run(search.until);
  } finally {
    stopWatching();
  }
  return verdict;
}
