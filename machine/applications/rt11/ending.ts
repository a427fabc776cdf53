/** Why the monitor stopped, in the user's terms. */
import { formatPlace } from "../../../core/errors.ts";
import { octal } from "../../../core/numbers.ts";
import { fromLatin1 } from "../../../core/text.ts";
import { statementAt } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Machine } from "../../machine.ts";
import type { Handler } from "./handlers.ts";
import { addressIn } from "./loader.ts";

/** The byte in which a program says how it ended. These bits mean an error or worse. */
const USER_ERROR = { address: 0o53, failed: 0o34 };
const LONGEST_MESSAGE = 60;

/** RT-11's requests that this monitor lacks, by their EMT and, in decimal, their function. */
const LACKING: Readonly<Record<string, string>> = {
  "344": ".CSIGEN",
  "345": ".CSISPC",
  "374.8": ".CHAIN",
  "374.9": ".MWAIT",
  "375.4": ".RENAME",
  "375.5": ".SAVESTATUS",
  "375.6": ".REOPEN",
  "375.21": ".SDAT",
  "375.22": ".RCVD",
  "375.23": ".CSTAT",
  "375.24": ".SFPA",
  "375.27": ".CNTXSW",
  "375.30": "the requests for extended memory",
  "375.31": "the requests for several terminals",
  "375.32": ".SDTTM",
  "375.33": ".SPCPS",
  "375.34": ".SFDAT",
  "375.35": ".FPROT",
};
const FIRST_EMT_SINCE_VERSION_1 = 0o340;

export class Ending {
  /** @param all Everything in memory, for its source lines. */
  constructor(
    private readonly machine: Machine,
    private readonly monitor: Program,
    private readonly all: Program,
    private readonly handlers: readonly Handler[],
  ) {}

  /** The program has ended, well or badly, and the monitor has halted the processor. */
  get hasCome(): boolean {
    return this.machine.cpu.halted && this.machine.cpu.registers[7] - 2 === addressIn(this.monitor, "HALTED");
  }

  get failure(): string | undefined {
    if (!this.hasCome) return undefined;
    if (this.word("FAULT") !== 0) return this.describeFault();
    const { address, failed } = USER_ERROR;
    const severity = this.machine.bus.memory.readWord(address - 1) >> 8;
    return severity & failed ? "the program ended with an error" : undefined;
  }

  private word(name: string, offset = 0): number {
    return this.machine.bus.memory.readWord(addressIn(this.monitor, name) + offset);
  }

  private describeFault(): string {
    const bytes = this.machine.bus.memory.bytes.subarray(this.word("FAULT")).subarray(0, LONGEST_MESSAGE);
    const [text] = fromLatin1(bytes).split("\0");
    const address = this.word("FAULTA");
    // A trap reports the address after the instruction's first word, or after all of it.
    const source = statementAt(this.all, text.startsWith("Trap") ? address - 1 : address)?.source;
    const place = source ? formatPlace(source) : `at ${octal(address)}`;
    if (text === "Unsupported request") return `${place}: this monitor lacks ${this.lackedRequest()}; use real RT-11`;
    return `${place}: ${text.toLowerCase()}${text === "No device" ? `; ${this.describeDevices()}` : ""}`;
  }

  private lackedRequest(): string {
    const word = this.word("LACKS");
    const [emt, code] = [octal(word & 0o377, 3), word >> 8];
    if ((word & 0o377) < FIRST_EMT_SINCE_VERSION_1) return `EMT ${emt}, and version 1's other requests`;
    return LACKING[emt] ?? LACKING[`${emt}.${code}`] ?? `EMT ${emt}${/37[45]/.test(emt) ? `, function ${code}` : ""}`;
  }

  private describeDevices(): string {
    const states = this.handlers.map(({ name, csr }, index) =>
      this.word("FILES", 2 * index) === 0 ? `${name} (not installed: is its board at ${octal(csr)}?)` : name,
    );
    return states.length > 0 ? `the handlers are ${states.join(", ")}` : "no handler is loaded";
  }
}
