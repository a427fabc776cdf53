/** Checks where DMA goes, and blames the line that gave the board its address. */
import type { DmaEvent, RegisterEvent } from "../../core/events.ts";
import { counted, octal } from "../../core/numbers.ts";
import { Dti11b } from "../../devices/dti-11b/board.ts";
import type { CheckName } from "./finding.ts";
import { placeOf, type Step, type Watch } from "./watch.ts";

export interface Buffer {
  readonly address: number;
  readonly bytes: number;
}

/** Where a board's DMA is meant to go just now. Undefined if nobody has said. */
export type BuffersOf = (board: string) => readonly Buffer[] | undefined;

export class DmaChecks {
  /** The last instruction to write to each board, and the last to give it an address. */
  private readonly writers = new Map<string, Step | undefined>();
  private readonly loaders = new Map<string, Step | undefined>();
  /** For a DTI-11B, the instruction that loaded the address which it is now using. */
  private readonly inUse = new Map<string, Step | undefined>();
  /** The buffer that the last word went to. It stays good until another instruction runs. */
  private recent: { board: string; step: Step | undefined; buffers: readonly Buffer[] | undefined } | undefined;

  constructor(
    private readonly watch: Watch,
    private readonly buffersOf: BuffersOf,
  ) {
    watch.on("register", (event) => event.access === "write" && this.noteWrite(event));
    watch.on("dma", (event) => event.bytes > 0 && this.check(event));
    watch.on("signal", ({ part, name }) => {
      if (name !== "swap") return;
      this.inUse.set(part, this.loaders.get(part));
      this.recent = undefined;
    });
  }

  private noteWrite(event: RegisterEvent): void {
    const { step, machine } = this.watch;
    this.writers.set(event.board, step);
    const layout = machine.bus.ioPage.at(event.address, "write")?.binding.layout;
    if (layout?.fields.ADDRESS?.mask && layout.fields.ADDRESS.mask > 0o377) this.loaders.set(event.board, step);
  }

  private check(event: DmaEvent): void {
    const { board, physical, bytes, access } = event;
    const buffers = this.buffersNow(board);
    const end = physical + bytes;
    if (buffers?.some(({ address, bytes: length }) => physical >= address && end <= address + length)) return;

    const { watch } = this;
    const culprit = this.inUse.get(board) ?? this.loaders.get(board) ?? this.writers.get(board);
    const report = (check: CheckName, describe: () => string): void =>
      watch.report(check, culprit, () => `this line sets up a transfer in which ${describe()}`, {
        moment: culprit?.time,
      });
    if (buffers) report("dma-outside-buffer", () => this.describeStray(event, buffers));
    for (let address = physical; access === "write" && address < end; address += 2) {
      if (!watch.code.isInstruction(address)) continue;
      const victim = (): string => `${placeOf(watch.inspector, address)} (${octal(address)})`;
      report("dma-into-code", () => `${board} writes over the instruction at ${victim()}`);
      return;
    }
  }

  private buffersNow(board: string): readonly Buffer[] | undefined {
    const { step, machine } = this.watch;
    if (this.recent?.board === board && this.recent.step === step) return this.recent.buffers;
    const all = this.buffersOf(board);
    // A DTI-11B fills one buffer at a time, so it strays even if it only runs on into the next.
    const start = machine.boardsOf(Dti11b).find(({ name }) => name === board)?.bufferInUse ?? -1;
    const current = all?.filter(({ address, bytes }) => start >= address && start < address + bytes);
    this.recent = { board, step, buffers: current?.length ? current : all };
    return this.recent.buffers;
  }

  private describeStray({ board, access, physical, bytes }: DmaEvent, buffers: readonly Buffer[]): string {
    const name = (address: number): string => this.watch.inspector.describeAddress(address, address);
    const did = `${board} ${access === "write" ? "writes to" : "reads from"}`;
    if (buffers.length === 0) return `${did} ${name(physical)}, with no request under way`;

    const distanceTo = ({ address, bytes: length }: Buffer): number =>
      Math.max(address - physical, physical + 1 - address - length, 0);
    const nearest = buffers.reduce((best, buffer) => (distanceTo(buffer) < distanceTo(best) ? buffer : best));
    const end = nearest.address + nearest.bytes;
    const stray = physical < nearest.address ? physical : Math.max(physical, Math.min(end, physical + bytes));
    const past = stray === end ? "just past the end of" : `${counted(stray - end, "byte")} past the end of`;
    const where = stray < nearest.address ? `${counted(nearest.address - stray, "byte")} before` : past;
    return `${did} ${name(stray)}, ${where} the buffer of ${counted(nearest.bytes, "byte")} at ${name(nearest.address)}`;
  }
}
