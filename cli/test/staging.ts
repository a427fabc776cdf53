/** Lets `debug`, `explain` and `boot` start the very machine that a scenario runs. */
import { InputError } from "../../core/errors.ts";
import { LONGEST_RUN, parseDuration } from "../../core/time.ts";
import { Register } from "../../cpu/architecture.ts";
import { isReturn } from "../../workbench/checks/stack.ts";
import { EXIT } from "../../workbench/scenario/fragment.ts";
import { looksLikeScenario, readScenario } from "../../workbench/scenario/read.ts";
import { Stage } from "../../workbench/scenario/stage.ts";
import { printedDefects } from "../as-printed.ts";
import type { OutputFlags, SystemFlags } from "../boot/flags.ts";
import { optionalFlag } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { type OpenImage, openImage } from "../media/open-image.ts";

/** The flags for what a scenario says itself. */
const SETTLED = [
  "replay",
  "set",
  "fault",
  "attach",
  "write",
  "picks",
  "resume",
  "include",
  "define",
  "library",
  "tape",
] as const;

export interface StagedScenario {
  /** Its `[start]`, if it has one, has been reached and applied. */
  readonly stage: Stage;
  readonly limit: number;
  readonly images: readonly OpenImage[];
}

/** Undefined if the file is a description. Nothing that the scenario expects is checked. */
export function stageScenario(
  file: string,
  flags: SystemFlags & Pick<OutputFlags, "tape">,
): StagedScenario | undefined {
  if (!looksLikeScenario(file, HOST_FILES)) return undefined;
  const scenario = readScenario(file, HOST_FILES);
  const settled = SETTLED.find((flag) => flags[flag] !== undefined) ?? (flags.dialogue?.length ? "expect" : undefined);
  if (settled) throw new InputError(`--${settled} cannot change a scenario; edit the scenario instead`, { file });

  const images: OpenImage[] = [];
  const stage = new Stage(scenario, {
    files: HOST_FILES,
    manual: flags.manual,
    asPrinted: printedDefects(flags),
    openImage(path, unit) {
      images.push(openImage(path, { unit }));
      return images[images.length - 1];
    },
  });
  const { machine } = stage;
  if (stage.runToStart())
    throw new InputError("the run ends before it reaches this", scenario.locate(["start", "after"]));
  if (stage.isCall) stopOnReturn(stage);
  const duration = optionalFlag("--for", flags.for, parseDuration);
  return { stage, images, limit: duration === undefined ? stage.limit : Math.min(machine.now + duration, LONGEST_RUN) };
}

/** A fragment's return address leads nowhere, so the run must end with the instruction that takes it. */
function stopOnReturn({ machine, inspector }: Stage): void {
  machine.events.on("instruction", ({ opcode }) => {
    const top = inspector.wordAt(machine.cpu.physicalAddress(machine.cpu.registers[Register.SP]));
    if (top === EXIT && isReturn(opcode)) machine.stop("done");
  });
}
