/** I/O that a scenario queues to a user's driver, under the `rsx` executive or the `rt11` monitor. */

export interface IoRequest {
  /** "read", "write", or the system's own code: an RSX function, or an RT-11 special function. */
  readonly function: "read" | "write" | number;
  /** The driver's two-letter name. It may be left out when there is only one. */
  readonly device?: string;
  readonly unit: number;
  readonly block: number;
  /** The size of the buffer. */
  readonly bytes: number;
  /** Moves the buffer this many bytes off its usual boundary; 1 gives it an odd address. */
  readonly offset?: number;
  /** What the buffer holds at first, if not zeros. */
  readonly data?: Uint8Array;
  /** Whether it must finish, with all before it, before the next is queued. */
  readonly wait: boolean;
}

export interface IoOutcome {
  readonly finished: boolean;
  /** As RSX counts: 1 for success, negative for an error. */
  readonly status: number;
  /** The status in the system's own words, such as "IS.SUC" or "hard error". */
  readonly statusName: string;
  /** Bytes moved, where the system reports them. */
  readonly count?: number;
  /** The buffer as it stands. */
  readonly data: Uint8Array;
  /** The buffer's physical address. */
  readonly address: number;
}
