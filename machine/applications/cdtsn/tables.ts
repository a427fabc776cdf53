/** Looks into the guest's commons: the counts of CTNCOM, and the seconds in the ring. */
import { toOrdinalDate } from "../../../core/calendar.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { unbrokenRuns } from "../../../formats/cdtsn/time-series-file.ts";
import { decodeSample } from "../../../formats/ectn/words.ts";
import type { Trace } from "../../../formats/waveforms/trace.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Machine } from "../../machine.ts";
import { MEMORY_BLOCK } from "../executive.ts";
import { usualId } from "./ground.ts";
import type { Network } from "./network/layout.ts";

export interface Counts {
  readonly missed: number;
  /** Samples that gave way to auxiliary data. */
  readonly auxiliary: number;
  /** Too many or too few, from a drifting clock. */
  readonly slipped: number;
}

export class GuestTables {
  constructor(
    private readonly machine: Machine,
    private readonly program: Program,
    private readonly network: Network,
  ) {}

  symbol(name: string): number {
    return symbolValue(this.program, name) ?? 0;
  }

  /** The word at a label, or at an offset into a table. CTNCOM lies at its own address in physical memory. */
  word(name: string, table = 0): number {
    return this.machine.bus.memory.readWord(table + this.symbol(name));
  }

  /** What SHOW would give for the component of this number. */
  countsOf(component: number): Counts {
    const table = this.componentTable(component);
    const long = (name: string): number => this.word(name, table) + 0x10000 * this.word(name, table + 2);
    return { missed: long("C.MISS"), auxiliary: long("C.AUX"), slipped: long("C.SLIP") };
  }

  /** The component that a helicorder is drawing, by its name. */
  drawnBy(pen: number): string | undefined {
    const table = this.word("DA.COM", this.symbol("DATBL") + pen * this.symbol("DA.LEN"));
    return this.network.components[(table - this.symbol("COMTBL")) / this.symbol("C.SIZE")]?.name;
  }

  /** The number of the next SECBUF, which wraps at 16 bits. */
  get sequence(): number {
    return this.word("RNGSEQ");
  }

  /** The end of the last second that SECBLD has made, if it has made one. */
  get heardUntil(): Instant | undefined {
    return this.word("RUN") > 0 ? this.timeAt(this.symbol("DUE")) : undefined;
  }

  /** The counts in the SECBUF that was made this many seconds ago, at their slots' times. */
  secondAgo(age: number): Trace[] {
    const { memory } = this.machine.bus;
    const { ring, components } = this.network;
    const slot = (this.word("RNGPUT") - age + ring) % ring;
    const secbuf = MEMORY_BLOCK * (this.symbol("P.RING") + slot * this.symbol("SECBLK"));
    const start = this.timeAt(secbuf + this.symbol("SB.TIM"));
    return components.flatMap((component, index) => {
      const { rate, model } = component.outstation;
      const first = secbuf + this.word("C.SEC", this.componentTable(index)) - this.symbol("SECBUF");
      const counts = Array.from({ length: rate }, (_, sample) => {
        const word = memory.readWord(first + 2 * sample);
        return word & this.symbol("VALID") ? decodeSample(word, model) : undefined;
      });
      const whole = {
        id: usualId(component),
        start,
        sampleRate: rate,
        samples: Int32Array.from(counts, (count) => count ?? 0),
      };
      return unbrokenRuns(whole, (sample) => counts[sample] === undefined);
    });
  }

  private componentTable(component: number): number {
    return this.symbol("COMTBL") + component * this.symbol("C.SIZE");
  }

  private timeAt(address: number): Instant {
    const { year } = toOrdinalDate(this.machine.world.powerOn);
    const seconds = 3600 * this.word("TM.HR", address) + this.word("TM.SEC", address);
    return 1000 * Date.UTC(year, 0) + seconds * MICROSECONDS_PER_SECOND;
  }
}
