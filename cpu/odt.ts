/** Console ODT: the microcode that talks to the console while the processor is halted (KDJ11-A user's guide). */
import { octal } from "../core/numbers.ts";
import { Part } from "../core/part.ts";
import { MICROSECOND } from "../core/time.ts";
import type { Bus } from "../qbus/bus.ts";
import { NO_REPLY } from "../qbus/io-page.ts";
import { IO_PAGE } from "../qbus/memory.ts";
import { merge } from "../qbus/registers.ts";
import { Psw, Register } from "./architecture.ts";
import type { State } from "./state.ts";

const RCSR = 0o177560;
const RBUF = 0o177562;
const XCSR = 0o177564;
const XBUF = 0o177566;
const DONE = 0o200;
const POLL_INTERVAL = 500 * MICROSECOND;

const PROMPT = "\r\n@";
const SILENT = ["\0", "\x02", "\b", "\n"];
const DUMP = "\x13";
const DUMP_BYTES = 10;
/** No more of what is typed can matter. */
const LONGEST_NUMBER = 8;

interface Location {
  readonly kind: "memory" | "register" | "psw";
  readonly at: number;
}

interface Session {
  /** What ODT is reading: an address, a register's name, new contents, or the raw address of a dump. */
  expects: "address" | "register" | "contents" | "dump";
  typed: string;
  last: Location | null;
  output: string;
  /** What to do once the output has gone. */
  next: "listen" | "proceed" | "go";
}

export class Odt extends Part {
  private readonly session = this.keep<Session>({
    expects: "address",
    typed: "",
    last: null,
    output: "",
    next: "listen",
  });
  private readonly poll = this.timer("poll", () => this.attend());

  constructor(
    private readonly bus: Bus,
    private readonly state: State,
    private readonly resume: () => void,
  ) {
    super("cpu.odt", bus.world);
  }

  enter(): void {
    Object.assign(this.session, { output: "", next: "listen", last: null });
    this.prompt(`\r\n${octal(this.state.registers[Register.PC])}`);
    this.poll.after(POLL_INTERVAL);
  }

  leave(): void {
    this.poll.cancel();
  }

  private attend(): void {
    const { session } = this;
    const { ioPage } = this.bus;
    this.poll.after(POLL_INTERVAL);
    if (!this.isDone(XCSR)) return;
    if (session.output !== "") {
      ioPage.writeWord(XBUF, session.output.charCodeAt(0));
      session.output = session.output.slice(1);
    } else if (session.next !== "listen") {
      if (session.next === "go") this.bus.init();
      this.resume();
    } else if (this.isDone(RCSR)) {
      this.take(ioPage.read(RBUF) & (session.expects === "dump" ? 0o377 : 0o177));
    }
  }

  private isDone(csr: number): boolean {
    const contents = this.bus.ioPage.read(csr);
    return contents !== NO_REPLY && (contents & DONE) !== 0;
  }

  private take(code: number): void {
    const { session } = this;
    const key = String.fromCharCode(code);
    if (session.expects === "dump") {
      session.typed += key;
      if (session.typed.length === 2) this.dump((session.typed.charCodeAt(0) << 8) | code);
      return;
    }
    if (!SILENT.includes(key) && key !== DUMP) session.output += key;
    const command = key.toUpperCase();
    if (/[0-7]/.test(command) || (command === "S" && session.expects === "register")) {
      session.typed = (session.typed + command).slice(-LONGEST_NUMBER);
    } else if (session.expects === "contents") this.close(command);
    else this.obey(command);
  }

  private obey(command: string): void {
    const { session, state } = this;
    const { expects, typed } = session;
    const isFirst = expects === "address" && typed === "";
    if (command === "/") this.open(isFirst ? session.last : this.named());
    else if (command === "R" || command === "$") this.expect("register");
    else if (command === DUMP && isFirst) this.expect("dump");
    else if (command === "P" && isFirst) session.next = "proceed";
    else if (command === "G" && expects === "address") {
      state.registers[Register.PC] = Number.parseInt(`0${typed}`, 8);
      state.psw = 0;
      state.traps = 0;
      state.errors = 0;
      session.next = "go";
    } else this.prompt("?");
  }

  private named(): Location | null {
    const { expects, typed } = this.session;
    if (expects === "address") {
      const top = 2 ** this.state.model.odtAddressBits;
      const at = Number.parseInt(typed, 8) & (top - 2);
      return { kind: "memory", at };
    }
    if (/(S|[04]77)$/.test(typed)) return { kind: "psw", at: 0 };
    return typed === "" ? null : { kind: "register", at: Number(typed.at(-1)) };
  }

  private open(location: Location | null): void {
    const contents = location === null ? NO_REPLY : this.examine(location);
    if (contents === NO_REPLY) {
      this.prompt("?");
      return;
    }
    this.session.last = location;
    this.session.output += `${octal(contents)} `;
    this.expect("contents");
  }

  private close(command: string): void {
    const { last, typed } = this.session;
    if (last === null || (command !== "\r" && command !== "\n")) {
      this.prompt("?");
      return;
    }
    if (typed !== "") this.deposit(last, Number.parseInt(typed, 8) & 0o177777);
    if (command === "\r" || last.kind === "psw") {
      this.prompt("");
      return;
    }
    const at = last.kind === "register" ? (last.at + 1) & 7 : merge(last.at, last.at + 2, 0o177777);
    const digits = Math.ceil(this.state.model.odtAddressBits / 3);
    this.session.output += `\r\n${last.kind === "register" ? `R${at}` : octal(at, digits)}/`;
    this.open({ kind: last.kind, at });
  }

  private dump(address: number): void {
    this.session.output += String.fromCharCode(...this.bus.memory.bytes.subarray(address, address + DUMP_BYTES));
    this.prompt("");
  }

  private examine({ kind, at }: Location): number {
    if (kind !== "memory") return kind === "psw" ? this.state.psw : this.state.registers[at];
    if (this.isOnIoPage(at)) return this.bus.ioPage.read(at);
    return at < this.bus.memory.size ? this.bus.memory.readWord(at) : NO_REPLY;
  }

  private deposit({ kind, at }: Location, value: number): void {
    const { state, bus } = this;
    if (kind === "psw") state.psw = merge(value, state.psw, Psw.Trace);
    else if (kind === "register") state.registers[at] = value;
    else if (this.isOnIoPage(at)) bus.ioPage.writeWord(at, value);
    else bus.memory.writeWord(at, value);
  }

  private isOnIoPage(address: number): boolean {
    return address >= (IO_PAGE & (2 ** this.state.model.odtAddressBits - 1));
  }

  private prompt(before: string): void {
    this.session.output += before + PROMPT;
    this.expect("address");
  }

  private expect(what: Session["expects"]): void {
    this.session.expects = what;
    this.session.typed = "";
  }
}
