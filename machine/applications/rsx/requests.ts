/** The I/O that drivers/rsx/requests.mac is to queue: its table, its buffers, and what became of it. */
import { InputError } from "../../../core/errors.ts";
import { grouped, octal } from "../../../core/numbers.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Memory } from "../../../qbus/memory.ts";
import { MEMORY_BLOCK } from "../executive.ts";
import type { IoOutcome, IoRequest } from "../io-requests.ts";

const FUNCTIONS = { write: 0o400, read: 0o1000 } as const;
/** Buffers start above 64 KB, so that a driver that drops the high address bits fails. */
const FIRST_BUFFER = 0o200000;
/** The task maps four pages. */
const LARGEST_BUFFER = 4 * 8192 - MEMORY_BLOCK;
/** The table must lie below those pages, and a task can count only so many requests under way. */
const MOST_REQUESTS = 250;
const HIGHEST_UNIT = 7;
const HIGHEST_BLOCK = 0xffffff;
const ENTRY = { bytes: 0o24, status: 0o20, count: 0o22 } as const;
/** These share their numbers with I/O codes. */
const DIRECTIVE_CODES = ["IS.CLR", "IS.SET", "IE.UPN", "IE.ILV"];

export interface Placed extends IoRequest {
  readonly device: string;
  readonly address: number;
}

/** Gives each request a buffer of its own, with a spare block after it. */
export function placeRequests(requests: readonly (IoRequest & { device: string })[], memory: number): Placed[] {
  if (requests.length > MOST_REQUESTS) {
    throw new InputError(
      `there are ${grouped(requests.length)} requests, and the limit is ${MOST_REQUESTS}; split them up`,
    );
  }
  let next = FIRST_BUFFER;
  const placed = requests.map((request, index) => {
    check(request, index + 1);
    const address = next + (request.offset ?? 0);
    next += MEMORY_BLOCK * (2 + Math.ceil(request.bytes / MEMORY_BLOCK));
    return { ...request, address };
  });
  if (next <= memory) return placed;
  throw new InputError(`the requests' buffers need ${Math.ceil(next / 1024)}K of memory in all; set more memory`);
}

function check(request: IoRequest, number: number): void {
  const limits: [string, number, number][] = [
    ["function", typeof request.function === "number" ? request.function : 0, 0o177777],
    ["unit", request.unit, HIGHEST_UNIT],
    ["block", request.block, HIGHEST_BLOCK],
    ["bytes", request.bytes, LARGEST_BUFFER],
    ["offset", request.offset ?? 0, MEMORY_BLOCK - 1],
    ["data's length", request.data?.length ?? 0, request.bytes],
  ];
  for (const [name, value, most] of limits) {
    if (Number.isInteger(value) && value >= 0 && value <= most) continue;
    throw new InputError(`request ${number}: its ${name} is ${value}; give a whole number from 0 to ${grouped(most)}`);
  }
}

/** The module `$REQTB`. */
export function requestModule(requests: readonly Placed[], lunOf: (request: Placed) => number): string {
  const lines = requests.map((request) => {
    const { address, bytes, block, wait } = request;
    const code = typeof request.function === "number" ? request.function : FUNCTIONS[request.function];
    const buffer = [Math.floor(address / MEMORY_BLOCK), address % MEMORY_BLOCK, bytes];
    const words = [code, lunOf(request), ...buffer, block >> 16, block & 0xffff, Number(wait), 0, 0];
    return `\t.WORD\t${words.map((word) => octal(word, 1)).join(",")}`;
  });
  return ["$REQTB::", ...lines, "\t.WORD\t0,0", "\t.END", ""].join("\n");
}

export class RequestTable {
  private readonly table: number;

  constructor(
    readonly requests: readonly Placed[],
    private readonly memory: Memory,
    private readonly program: Program,
  ) {
    this.table = symbolValue(program, "$REQTB") ?? 0;
    for (const { address, data } of requests) if (data) memory.write(address, data);
  }

  outcomes(): IoOutcome[] {
    return this.requests.map(({ address, bytes }, index) => {
      const status = this.statusOf(index);
      const count = this.memory.readWord(this.table + index * ENTRY.bytes + ENTRY.count);
      const data = this.memory.bytes.slice(address, address + bytes);
      return { finished: status !== 0, status, statusName: this.nameOf(status), count, data, address };
    });
  }

  /** Those that have been queued and have not ended. */
  underWay(): Placed[] {
    const queued = (this.memory.readWord(symbolValue(this.program, "$REQAT") ?? 0) - this.table) / ENTRY.bytes;
    return this.requests.filter((_, index) => index < queued && this.statusOf(index) === 0);
  }

  /** The code is the low byte of the first word, with its sign. */
  private statusOf(index: number): number {
    return (this.memory.readWord(this.table + index * ENTRY.bytes + ENTRY.status) << 24) >> 24;
  }

  private nameOf(status: number): string {
    const symbol = this.program.symbols.find(
      ({ name, value }) => value === (status & 0xffff) && /^I[ES]\./.test(name) && !DIRECTIVE_CODES.includes(name),
    );
    return symbol?.name ?? `status ${status}`;
  }
}
