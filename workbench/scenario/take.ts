/** One run of a scenario, from its beginning, with whatever is to watch it. */
import type { Results } from "../../machine/applications/application.ts";
import { startChecks } from "../checks/checks.ts";
import type { Finding } from "../checks/finding.ts";
import type { HangCheck, Hope } from "../checks/hang.ts";
import { Watch } from "../checks/watch.ts";
import { type Expectation, expectedStop, type Observation } from "./expectations.ts";
import { EXIT } from "./fragment.ts";
import { awaitsRequests } from "./outcomes.ts";
import { CONSOLE, Recording } from "./recording.ts";
import type { Stop } from "./schema.ts";
import type { Stage } from "./stage.ts";

export interface Outcome {
  readonly stop: Stop;
  readonly observations: readonly Observation[];
  readonly findings: readonly Finding[];
  readonly console: string;
  /** What the system says of the run. */
  readonly results: Results | undefined;
}

export class Take {
  readonly watch: Watch;
  private readonly recording: Recording;
  private readonly hangCheck: HangCheck | undefined;

  /** Puts the machine back to the beginning. With `follows` false, nothing watches single instructions. */
  constructor(
    readonly stage: Stage,
    private readonly expectations: readonly Expectation[],
    { checks, follows = checks }: { checks: boolean; follows?: boolean },
  ) {
    stage.rewind();
    this.watch = new Watch(stage.inspector, stage.code);
    if (follows) this.watch.followInstructions();
    this.recording = new Recording(stage, this.watch);
    const exit = stage.isCall ? EXIT : undefined;
    if (checks) this.hangCheck = startChecks(this.watch, { buffersOf: (board) => stage.buffersOf(board), exit });
  }

  /** Runs to the end, and judges what is found there. */
  finish(limit = this.stage.limit): Outcome {
    const { stage, watch, recording } = this;
    let stop: Stop;
    try {
      stop = stage.run(limit);
      if (stop === "time") this.hangCheck?.judge(this.hope);
    } finally {
      watch.close();
    }
    const results = stop === "return" || stop === "until" ? undefined : stage.system.results?.(stop);
    const ending = { stop, recording, results };
    const observations = this.expectations.map(({ what, path, judge }) => {
      const comparison = judge(ending);
      return { ...comparison, what, place: comparison.holds ? undefined : stage.scenario.locate(path) };
    });
    return { stop, observations, findings: watch.findings, console: recording.output.get(CONSOLE) ?? "", results };
  }

  private get hope(): Hope {
    const { stage } = this;
    if (stage.scenario.expect.checks?.includes("hang")) return "ends";
    const stop = expectedStop(stage);
    if (stop) return stop === "time" ? "runs on" : "ends";
    const isPending = awaitsRequests(stage) && stage.system.outcomes?.().some(({ finished }) => !finished);
    return isPending || stage.dialogue.awaited !== undefined ? "ends" : "silent";
  }
}
