/** The server's end of one SeedLink connection, in version 3 of the protocol. */
import { fromLatin1, toLatin1 } from "../../core/text.ts";
import { type Instant, MINUTE, type Nanoseconds } from "../../core/time.ts";
import type { Conversation } from "../conversation.ts";
import { infoPackets, SOFTWARE } from "./info.ts";
import { type Request, readResumption, readSelector, readStation, readWindow, type Span } from "./requests.ts";
import type { Client, Service } from "./service.ts";
import { Transfer } from "./transfer.ts";

export const LONGEST_COMMAND = 255;
/** Characters of commands that have been sent without waiting for their answers. */
const MOST_UNANSWERED = 65_536;
const MOST_REQUESTS = 256;
const MOST_SELECTORS = 64;
/** A client that is getting no data must say something this often. */
const PATIENCE = MINUTE;

const OK = "OK\r\n";
const ERROR = "ERROR\r\n";

export class Session implements Conversation, Client {
  isOver = false;
  transfer: Transfer | undefined;
  /** Empty in uni-station mode. */
  readonly requests: Request[] = [];
  private readonly everyStation: Request = { network: "*", station: "*", selectors: [], span: {} };
  private unanswered = "";
  private lastHeard: Nanoseconds | undefined;
  /** The client has asked not to be sent OK and ERROR. */
  private isBatch = false;
  private hasSentEnd = false;
  private info: Iterator<Uint8Array> | undefined;

  constructor(
    private readonly service: Service,
    readonly address: Client["address"],
    readonly since: Instant,
  ) {}

  hear(bytes: Uint8Array): void {
    if (this.unanswered.length + bytes.length > MOST_UNANSWERED) this.isOver = true;
    else this.unanswered += fromLatin1(bytes);
  }

  speak(now: Nanoseconds): Uint8Array | undefined {
    this.lastHeard ??= now;
    if (this.isOver) return undefined;
    const info = this.info?.next().value;
    if (info) return info;

    const length = this.unanswered.search(/[\r\n]/);
    if ((length < 0 ? this.unanswered.length : length) > LONGEST_COMMAND) {
      this.isOver = true;
      return toLatin1(ERROR);
    }
    if (length < 0) return this.sendData(now);
    const [command, ...words] = this.unanswered.slice(0, length).trim().toUpperCase().split(/\s+/);
    this.unanswered = this.unanswered.slice(length).replace(/^[\r\n]+/, "");
    if (command === "") return new Uint8Array(0);
    this.lastHeard = now;
    return toLatin1(this.answer(command, words));
  }

  private sendData(now: Nanoseconds): Uint8Array | undefined {
    const { transfer } = this;
    if (!transfer || this.hasSentEnd) {
      this.isOver = now - (this.lastHeard ?? now) > PATIENCE;
      return undefined;
    }
    this.lastHeard = now;
    this.hasSentEnd = transfer.isComplete;
    return this.hasSentEnd ? toLatin1("END") : transfer.step();
  }

  private answer(command: string, words: readonly string[]): string {
    if (command === "BYE") this.isOver = true;
    if (command === "INFO") this.info = infoPackets(this.service, words.join(" "));
    // Text among the packets would put the client out of step.
    if (this.isOver || command === "INFO" || this.transfer) return "";
    switch (command) {
      case "HELLO":
        return `${SOFTWARE} :: SLPROTO:3.1 NSWILDCARD BATCH\r\n${this.service.site}\r\n`;
      case "CAT":
        return `${this.service.ring.stations.map(({ network, code }) => `${network} ${code}\r\n`).join("")}END`;
      case "BATCH":
        this.isBatch = true;
        return OK;
      case "STATION":
        return this.verdict(this.addStation(words));
      case "SELECT":
        return this.verdict(this.select(words));
      case "DATA":
      case "FETCH":
        return this.setSpan(readResumption(words, command === "FETCH"));
      case "TIME":
        return this.setSpan(readWindow(words));
      case "END":
        return this.requests.length > 0 ? this.start() : ERROR;
      default:
        return this.verdict(false);
    }
  }

  private get request(): Request {
    return this.requests.at(-1) ?? this.everyStation;
  }

  private verdict(isAccepted: boolean): string {
    if (this.isBatch) return "";
    return isAccepted ? OK : ERROR;
  }

  /** A station that has sent nothing yet may be about to, so any is accepted. */
  private addStation(words: readonly string[]): boolean {
    const request = readStation(words);
    if (!request || this.requests.length >= MOST_REQUESTS) return false;
    this.requests.push(request);
    return true;
  }

  private select(words: readonly string[]): boolean {
    const added = words.flatMap((word) => readSelector(word) ?? []);
    const selectors = words.length === 0 ? [] : [...this.request.selectors, ...added];
    if (added.length < words.length || selectors.length > MOST_SELECTORS) return false;
    this.request.selectors = selectors;
    return true;
  }

  private setSpan(span: Span | undefined): string {
    if (!span) return this.verdict(false);
    this.request.span = span;
    return this.requests.length > 0 ? this.verdict(true) : this.start();
  }

  private start(): string {
    if (this.requests.length === 0) this.requests.push(this.everyStation);
    this.transfer = new Transfer(this.service.ring, this.requests);
    return "";
  }
}
