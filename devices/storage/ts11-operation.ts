/** One TS-11 command as it runs: its packet, how far it has got, and the status that it has earned. */
import type { Outcome } from "./tape-transport.ts";
import {
  BOOT,
  COMMANDS,
  type Command,
  HEADER,
  OPTIONS,
  type Step,
  TERMINATION,
  XST0,
  XST1,
  XST3,
} from "./ts11-protocol.ts";

export interface Operation {
  isBoot: boolean;
  header: number;
  address: number;
  /** Bytes, records or marks. A count of 0 in the packet means 65,536. */
  count: number;
  residual: number;
  step: number;
  lastWasMark: boolean;
  termination: number;
  memoryTimedOut: boolean;
  xst0: number;
  xst1: number;
  xst3: number;
}

export function newOperation(): Operation {
  return {
    isBoot: false,
    header: 0,
    address: 0,
    count: 0,
    residual: 0,
    step: 0,
    lastWasMark: false,
    termination: TERMINATION.NORMAL,
    memoryTimedOut: false,
    xst0: 0,
    xst1: 0,
    xst3: 0,
  };
}

export function commandOf({ isBoot, header }: Operation): Command | undefined {
  return isBoot ? BOOT : COMMANDS.get(header & (HEADER.MODE | HEADER.CODE));
}

export function stepsOf(operation: Operation): readonly Step[] {
  const command = commandOf(operation);
  return (operation.header & HEADER.OPP ? command?.opposite : undefined) ?? command?.steps ?? [];
}

/** The gravest class stands. */
export function report(operation: Operation, termination: number, xst0 = 0): void {
  operation.termination = Math.max(operation.termination, termination);
  operation.xst0 |= xst0;
}

/** What the controller does after a motion. */
export type Sequel = "next step" | "same step" | "end";

/** Notes the outcome of one motion of the current step. */
export function judge(operation: Operation, outcome: Outcome, options: number): Sequel {
  const step = stepsOf(operation)[operation.step];
  operation.xst0 |= XST0.MOTION;
  if (step.endsWith("reverse")) operation.xst3 |= XST3.REVERSE;
  if (hasRunOut(operation, outcome)) return "end";
  if (step.startsWith("space records")) return judgeSpacing(operation, outcome);
  if (step.startsWith("skip marks")) return judgeSkipping(operation, outcome, options);
  if (step.startsWith("read")) judgeReading(operation, outcome);
  if (step === "write") judgeTransfer(operation, outcome);
  if (step === "write mark") operation.xst0 |= XST0.TAPE_MARK;
  return "next step";
}

function hasRunOut(operation: Operation, { passed }: Outcome): boolean {
  if (passed === "load point") {
    operation.xst3 |= XST3.REVERSE_INTO_BOT;
    report(operation, TERMINATION.TAPE_STATUS_ALERT, XST0.RECORD_SHORT);
    return true;
  }
  if (passed === "blank tape") operation.xst3 |= XST3.INCOMPLETE;
  else if (passed === "damage") operation.xst1 |= XST1.UNCORRECTABLE;
  else return false;
  report(operation, TERMINATION.POSITION_LOST, XST0.RECORD_SHORT);
  return true;
}

/** A mark counts as a record, and ends the spacing. */
function judgeSpacing(operation: Operation, { passed }: Outcome): Sequel {
  operation.residual--;
  if (passed !== "mark") return operation.residual > 0 ? "same step" : "end";
  return stopShort(operation, XST0.TAPE_MARK);
}

function judgeSkipping(operation: Operation, { passed }: Outcome, options: number): Sequel {
  const followsMark = operation.lastWasMark;
  operation.lastWasMark = passed === "mark";
  if (passed !== "mark") return "same step";
  operation.residual--;
  if (followsMark && options & OPTIONS.ESS) return stopShort(operation, XST0.TAPE_MARK | XST0.LOGICAL_END);
  if (operation.residual > 0) return "same step";
  operation.xst0 |= XST0.TAPE_MARK;
  return "end";
}

function stopShort(operation: Operation, reason: number): Sequel {
  report(operation, TERMINATION.TAPE_STATUS_ALERT, reason | (operation.residual > 0 ? XST0.RECORD_SHORT : 0));
  return "end";
}

function judgeReading(operation: Operation, outcome: Outcome): void {
  judgeTransfer(operation, outcome);
  if (outcome.passed === "mark") report(operation, TERMINATION.TAPE_STATUS_ALERT, XST0.TAPE_MARK);
  if (operation.residual > 0) report(operation, TERMINATION.TAPE_STATUS_ALERT, XST0.RECORD_SHORT);
  if (outcome.length > operation.count) report(operation, TERMINATION.TAPE_STATUS_ALERT, XST0.RECORD_LONG);
}

function judgeTransfer(operation: Operation, { passed, moved, bad, memoryTimedOut }: Outcome): void {
  const { RECOVERABLE_TAPE_MOVED, RECOVERABLE_TAPE_NOT_MOVED } = TERMINATION;
  operation.residual = operation.count - moved;
  operation.memoryTimedOut = memoryTimedOut;
  if (bad) operation.xst1 |= XST1.UNCORRECTABLE;
  if (bad || memoryTimedOut)
    report(operation, passed === "nothing" ? RECOVERABLE_TAPE_NOT_MOVED : RECOVERABLE_TAPE_MOVED);
}
