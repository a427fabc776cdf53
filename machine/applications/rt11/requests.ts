/** A scenario's I/O requests, as the table that drivers/rt11/requests.mac works through. */
import { InputError } from "../../../core/errors.ts";
import { octal } from "../../../core/numbers.ts";
import { suggest } from "../../../core/suggest.ts";
import { encodeRad50 } from "../../../formats/rad50.ts";
import type { Program, Segment } from "../../../macro11/program.ts";
import type { Memory } from "../../../qbus/memory.ts";
import type { IoOutcome, IoRequest } from "../io-requests.ts";
import type { Handler } from "./handlers.ts";
import { addressIn, wordsAt } from "./loader.ts";

const [READ, WRITE] = [0, -1];
const HARD_ERROR = 0o000001;
const END_OF_FILE = 0o020000;
const LAST_UNIT = 7;

/** Each has the number of the RSX status that means the same: IS.SUC, IE.VER, IE.EOF and IS.PND. */
const SUCCESS = { status: 1, statusName: "success" };
const FAILED = { status: -4, statusName: "hard error" };
const ENDED = { status: -10, statusName: "end of file" };
const PENDING = { status: 0, statusName: "pending" };

export class RequestTable {
  /** The requester, with the table and the buffers after it. */
  readonly program: Program;
  private readonly table: number;
  private readonly entryBytes: number;
  private readonly buffers: number[] = [];
  private readonly devices: string[] = [];

  /** @param usual The handler of a request that names none. */
  constructor(
    private readonly requester: Program,
    private readonly requests: readonly IoRequest[],
    private readonly handlers: readonly Handler[],
    private readonly usual: Handler | undefined,
  ) {
    const most = addressIn(requester, "MOST");
    if (requests.length > most) throw new InputError(`rt11 takes ${most} requests at most; split the scenario`);
    this.table = addressIn(requester, "TABLE");
    this.entryBytes = addressIn(requester, "R.SIZE");
    let free = this.table + (requests.length + 1) * this.entryBytes;
    const segments = [...requester.segments];
    for (const [index, request] of requests.entries()) {
      const address = free + (request.offset ?? 0);
      this.buffers.push(address);
      segments.push(...this.encode(request, index));
      free = address + request.bytes + (address & 1);
    }
    this.program = { ...requester, segments };
  }

  outcomes(memory: Memory): IoOutcome[] {
    const statusOffset = addressIn(this.requester, "R.CSW");
    return this.requests.map(({ bytes }, index) => {
      const status = memory.readWord(this.table + index * this.entryBytes + statusOffset);
      const address = this.buffers[index];
      const data = memory.bytes.slice(address, address + bytes);
      return { finished: status !== 0, ...meaningOf(status), data, address };
    });
  }

  private encode(request: IoRequest, index: number): Segment[] {
    const { unit, block, bytes, data = new Uint8Array(0), wait } = request;
    const refuse = (cause: string): never => {
      throw new InputError(`request ${index + 1}: ${cause}`);
    };
    if (bytes % 2 === 1) refuse("RT-11 moves whole words; make the number of bytes even");
    if (bytes > 0xfffe || block > 0xffff) refuse("its size and its block must each fit in a word");
    if (data.length > bytes) refuse("its data is longer than its buffer; raise the number of bytes");
    if (unit > LAST_UNIT) refuse(`RT-11's units run from 0 to ${LAST_UNIT}`);

    const handler = this.handlerFor(request, refuse);
    const device = `${handler.name}${unit}`;
    if (!this.devices.includes(device)) this.devices.push(device);
    if (this.devices.length > addressIn(this.requester, "DEVS")) refuse("it is for one unit too many");
    const buffer = new Uint8Array(bytes);
    buffer.set(data);
    const address = this.buffers[index];
    const name = encodeRad50(device, 4);
    const action = [functionOf(request, handler, refuse), block, address, bytes / 2, Number(wait)];
    return [
      wordsAt(this.table + index * this.entryBytes, ...name, this.devices.indexOf(device), ...action),
      { address, bytes: buffer },
    ];
  }

  private handlerFor({ device }: IoRequest, refuse: (cause: string) => never): Handler {
    const names = this.handlers.map(({ name }) => name);
    if (device === undefined) return this.usual ?? refuse(`it names no device; choose from ${names.join(", ")}`);
    const wanted = device.toUpperCase().replace(/:$/, "");
    return this.handlers[names.indexOf(wanted)] ?? refuse(`there is no handler ${wanted}; ${suggest(wanted, names)}`);
  }
}

function functionOf(request: IoRequest, handler: Handler, refuse: (cause: string) => never): number {
  if (request.function === "read") return READ;
  if (request.function === "write") return WRITE;
  if (request.function < 1 || request.function > 0o377) refuse("a special function is a byte, such as 0o377");
  if (!handler.takesSpecialFunctions) {
    refuse(
      `${handler.name} would never hear of special function ${octal(request.function, 3)}; add SPFUN$ to its .DRDEF`,
    );
  }
  return request.function;
}

function meaningOf(channelStatus: number): Pick<IoOutcome, "status" | "statusName"> {
  if (channelStatus === 0) return PENDING;
  if (channelStatus & HARD_ERROR) return FAILED;
  return channelStatus & END_OF_FILE ? ENDED : SUCCESS;
}
