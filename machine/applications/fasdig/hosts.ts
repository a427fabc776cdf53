/** What the program runs on: our own monitor, or real RT-11 from a disk. */
import { InputError } from "../../../core/errors.ts";
import { Medium } from "../../../core/media.ts";
import { Part } from "../../../core/part.ts";
import { MemoryStore } from "../../../core/storage.ts";
import { toLatin1 } from "../../../core/text.ts";
import { MINUTE, SECOND } from "../../../core/time.ts";
import { createVolume, openVolume } from "../../../formats/volumes/open.ts";
import { buildProgram } from "../../../macro11/build.ts";
import { writeImage } from "../../../macro11/images.ts";
import type { Program } from "../../../macro11/program.ts";
import { BUNDLED_ROOT } from "../../bundled.ts";
import { Machine } from "../../machine.ts";
import type { SystemRequest } from "../application.ts";
import { needBoard, placeOfBoard } from "../executive.ts";
import type { Builder } from "../rt11/builder.ts";
import { Ending } from "../rt11/ending.ts";
import { loadJob } from "../rt11/loader.ts";
import type { FasdigSettings } from "./settings.ts";

export const SYSTEM_UNIT = "rk0";
const WORK_UNIT = "rk1";
const NEEDED_FILES = ["RT11SJ.SYS", "MT.SYS"];

export interface Host {
  /** Loaded, and at power-on. */
  readonly machine: Machine;
  /** As much of the software as has source. */
  readonly program: Program;
  /** Why the monitor ended the program, or never started it. */
  failure(): string | undefined;
}

/** @param lines The command file. */
export function onOurMonitor(
  request: SystemRequest,
  settings: FasdigSettings,
  builder: Builder,
  job: { program: Program; lines: readonly string[] },
): Host {
  const monitor = builder.program(settings.monitor);
  const handlers = settings.handlers.map((path) => builder.handler(path));
  const program = loadJob({
    monitor,
    handlers,
    program: job.program,
    file: settings.program,
    script: job.lines.slice(1),
  });
  const machine = new Machine(request.description, request);
  machine.load(program);
  const ending = new Ending(machine, monitor, program, handlers);
  return { machine, program, failure: () => ending.failure };
}

/** The program and its command file go on a second disk, so that the user's is only read. */
export function onRealRt11(
  request: SystemRequest,
  system: Medium,
  job: { program: Program; lines: readonly string[] },
): Host {
  const names = openVolume(system, SYSTEM_UNIT).files.map(({ name }) => name);
  const missing = NEEDED_FILES.find((name) => !names.includes(name));
  if (missing)
    throw new InputError(`this disk has no ${missing}; use an RT-11 system disk that does`, { file: SYSTEM_UNIT });
  if (request.media?.[WORK_UNIT]) throw new InputError(`FASDIG's own files go in ${WORK_UNIT}; attach yours elsewhere`);

  const store = new MemoryStore();
  const volume = createVolume(store);
  volume.put("FASDIG.SAV", writeImage(job.program, "sav"));
  volume.put("PICKS.COM", toLatin1(job.lines.map((line) => `${line}\r\n`).join("")));
  const media = { ...request.media, [WORK_UNIT]: new Medium(store) };
  const machine = new Machine(request.description, { ...request, media });
  const defines = { CSR: placeOfBoard(needBoard(request.description, "rk")).address, UNIT: 0 };
  machine.load(buildProgram([`${BUNDLED_ROOT}/drivers/boot/rk.mac`], { files: request.files, defines }));
  const starter = new Starter(machine);
  return { machine, program: job.program, failure: () => starter.failure };
}

const COMMANDS = ["BOOT RT11SJ", "ASSIGN RK1 DK", "@PICKS"];
/** RT-11 also shows its prompt before each line of a start-up file, but does not stay quiet after it. */
const QUIET = 3 * SECOND;
const PATIENCE = 2 * MINUTE;

/** Types the commands that start the program, each when RT-11 has come to rest at its prompt. */
class Starter extends Part {
  private readonly state = this.keep({ typed: 0, lastTwo: "" });
  private readonly quiet = this.timer("quiet", () => this.typeNext());
  private readonly patience = this.timer("patience", () => this.machine.stop("halt"));

  constructor(private readonly machine: Machine) {
    super("starter", machine.world);
    this.patience.after(PATIENCE);
    machine.console.onOutput((character) => {
      const code = character & 0o177;
      if (code === 0) return;
      this.state.lastTwo = this.state.lastTwo.slice(-1) + String.fromCharCode(code);
      this.quiet.after(QUIET);
    });
  }

  get failure(): string | undefined {
    const { typed, lastTwo } = this.state;
    if (typed === COMMANDS.length)
      return lastTwo === "\n." ? "RT-11 ended the program; see what it printed" : undefined;
    const hasStalled = !this.patience.isSet || this.machine.cpu.halted;
    return hasStalled
      ? `the disk in ${SYSTEM_UNIT} did not come to RT-11's prompt; use one that asks no questions`
      : undefined;
  }

  private typeNext(): void {
    const { state, machine } = this;
    if (state.lastTwo !== "\n.") return;
    if (state.typed === COMMANDS.length) machine.stop("halt");
    else machine.console.type(toLatin1(`${COMMANDS[state.typed++]}\r`));
    if (state.typed === COMMANDS.length) this.patience.cancel();
  }
}
