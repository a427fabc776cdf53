/**
 * As much of Telnet (RFC 854, 857, 858) as a terminal needs. Netcat would print a negotiation as rubbish, so none
 * starts until the client shows itself to be Telnet: by a command, or by ending its first line with CR LF or CR NUL.
 */
import { LINE_FEED, RETURN, ReturnKey } from "./keys.ts";

const IAC = 255;
const DONT = 254;
const DO = 253;
const WONT = 252;
const WILL = 251;
const SUBNEGOTIATION = 250;
const INTERRUPT = 244;
const SUBNEGOTIATION_END = 240;
const ECHO = 1;
const SUPPRESS_GO_AHEAD = 3;

const NUL = 0;
const CONTROL_C = 3;

/** Together these make the client send each key at once, and leave its echo to the guest. */
const OFFERED = [ECHO, SUPPRESS_GO_AHEAD];

type Expecting = "data" | "command" | "option" | "subnegotiation" | "subnegotiation command";

export class Telnet {
  private client: "unknown" | "telnet" | "plain" = "unknown";
  private expecting: Expecting = "data";
  private verb = 0;
  private afterReturn = false;
  private readonly returnKey = new ReturnKey();

  constructor(private readonly reply: (bytes: number[]) => void) {}

  /** The keys that the client's bytes stand for. */
  decode(bytes: Iterable<number>): number[] {
    const keys: number[] = [];
    for (const byte of bytes) {
      if (this.client === "unknown") this.identify(byte);
      keys.push(...(this.client === "plain" ? this.returnKey.translate([byte]) : this.step(byte)));
    }
    return keys;
  }

  encode(characters: number[]): number[] {
    return this.client === "telnet" ? characters.flatMap((byte) => (byte === IAC ? [IAC, IAC] : [byte])) : characters;
  }

  private identify(byte: number): void {
    if (byte === IAC || this.completesReturn(byte)) {
      this.client = "telnet";
      this.reply(OFFERED.flatMap((option) => [IAC, WILL, option]));
    } else if (byte === LINE_FEED || this.afterReturn) {
      this.client = "plain";
    }
  }

  private completesReturn(byte: number): boolean {
    return this.afterReturn && (byte === LINE_FEED || byte === NUL);
  }

  private step(byte: number): number[] {
    const { expecting } = this;
    this.expecting = "data";
    switch (expecting) {
      case "data":
        return this.data(byte);
      case "command":
        return this.command(byte);
      case "option":
        if (this.verb === DO && !OFFERED.includes(byte)) this.reply([IAC, WONT, byte]);
        if (this.verb === WILL) this.reply([IAC, DONT, byte]);
        return [];
      case "subnegotiation":
        this.expecting = byte === IAC ? "subnegotiation command" : "subnegotiation";
        return [];
      case "subnegotiation command":
        if (byte !== SUBNEGOTIATION_END) this.expecting = "subnegotiation";
        return [];
    }
  }

  private data(byte: number): number[] {
    const isKey = byte !== IAC && !this.completesReturn(byte);
    if (byte === IAC) this.expecting = "command";
    this.afterReturn = byte === RETURN;
    return isKey ? [byte] : [];
  }

  private command(byte: number): number[] {
    if (byte === IAC) return [IAC];
    if (byte === INTERRUPT) return [CONTROL_C];
    if (byte >= WILL) this.expecting = "option";
    if (byte === SUBNEGOTIATION) this.expecting = "subnegotiation";
    this.verb = byte;
    return [];
  }
}
