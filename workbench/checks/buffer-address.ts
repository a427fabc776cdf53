/** Checks when a board is given a buffer's address. */
import type { RegisterEvent, SignalEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { formatDuration, formatGuestTime, type Nanoseconds } from "../../core/time.ts";
import { Dti11b } from "../../devices/dti-11b/board.ts";
import { BAR, BHR, CSR } from "../../devices/dti-11b/registers.ts";
import { WHOLE_WORD } from "../../qbus/registers.ts";
import { placeOf, type Step, type Watch } from "./watch.ts";

/** The flag by which a controller of DEC's says that it has no transfer under way. */
const READY_FLAGS = ["RDY", "CRDY", "READY"];

export function checkBufferAddresses(watch: Watch): void {
  for (const dti of watch.machine.boardsOf(Dti11b)) new LookAhead(watch, dti);
  watch.on("register", (event) => event.access === "write" && checkBusyController(watch, event));
}

/** Most controllers use their address register as they go, so it must be loaded before they are started. */
function checkBusyController(watch: Watch, { board, register, address }: RegisterEvent): void {
  const { ioPage } = watch.machine.bus;
  if (ioPage.at(address, "write")?.binding.layout.fields.ADDRESS?.access !== "read-write") return;
  const isBusy = ioPage.registers.some(
    ({ board: owner, binding }) =>
      owner === board && READY_FLAGS.some((flag) => (binding.layout.masks[flag] & ~binding.peek()) !== 0),
  );
  if (!isBusy) return;
  watch.report(
    "late-buffer-address",
    watch.step,
    () => `this line loads ${board}.${register} after the board has begun`,
  );
}

/** The DTI-11B takes one address at each swap, from registers that must be loaded a buffer ahead (guide, 5.2.3). */
class LookAhead {
  /** The bits of each register that have been loaded since the last swap, and what did it. */
  private readonly loaded = new Map<string, { lanes: number; by: Step | undefined }>();
  /** A swap that found no new address. */
  private starved: { time: Nanoseconds; address: number } | undefined;
  private go = false;
  /** A run that is resumed in mid-buffer has not seen what was loaded for its first swap. */
  private isMidway: boolean;

  constructor(
    private readonly watch: Watch,
    private readonly dti: Dti11b,
  ) {
    this.isMidway = dti.bufferInUse !== dti.primaryAddress && watch.machine.now > 0;
    watch.on("register", (event) => event.board === dti.name && event.access === "write" && this.write(event));
    watch.on("signal", (event) => event.part === dti.name && this.hear(event));
  }

  private hear({ name, time, detail }: SignalEvent): void {
    if (name === "time-latch") return;
    const isStarved = name === "swap" && detail.running && this.loaded.size === 0 && !this.isMidway;
    this.isMidway = false;
    this.starved = isStarved ? (this.starved ?? { time, address: Number(detail.address) }) : undefined;
    this.loaded.clear();
    this.go &&= name === "swap";
  }

  private write({ register, value, lanes, before, after }: RegisterEvent): void {
    if (register === CSR.name) {
      this.go = (after & CSR.masks.GO) !== 0;
      if (value === 0 && lanes === WHOLE_WORD) this.starved = undefined;
    }
    if (register !== BAR.name && register !== BHR.name) return;
    const earlier = this.loaded.get(register);
    const { step } = this.watch;
    this.loaded.set(register, { lanes: lanes | (earlier?.lanes ?? 0), by: step });
    if (after === before) return;

    // A program that never changes the address means to use one buffer, so lateness shows only when it does.
    if (this.starved) this.reportLate(this.starved);
    else if (this.go && earlier && earlier.lanes & lanes && isMove(step) && isMove(earlier.by)) {
      this.reportEarly(register, before, earlier.by);
    }
    this.starved = undefined;
  }

  private reportLate({ time, address }: { time: Nanoseconds; address: number }): void {
    const { watch, dti } = this;
    watch.report(
      "late-buffer-address",
      watch.step,
      () =>
        `this line loads the next address ${formatDuration(watch.machine.now - time)} too late: the swap at ` +
        `${formatGuestTime(time)} found none, so ${dti.name} is filling ` +
        `${watch.inspector.describeAddress(address, address)} again`,
    );
  }

  private reportEarly(register: string, lost: number, by: Step): void {
    const { watch, dti } = this;
    watch.report(
      "early-buffer-address",
      watch.step,
      () =>
        `this line overwrites the ${octal(lost)} that ${placeOf(watch.inspector, by.physical)} put into ` +
        `${dti.name}.${register}. GO was set and no swap had taken it, so that buffer is never filled`,
    );
  }
}

/** An address may be built up in its register, with CLR, ADD or BIS. Only MOV or MOVB replaces one. */
function isMove(step: Step | undefined): step is Step {
  return step !== undefined && (step.opcode & 0o070000) === 0o010000;
}
