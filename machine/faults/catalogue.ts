import { COMPUTER_FAULTS } from "./computer-faults.ts";
import type { FaultKind } from "./fault.ts";
import { FIELD_FAULTS } from "./field-faults.ts";
import { TAPE_FAULTS } from "./tape-faults.ts";
import { TELEMETRY_FAULTS } from "./telemetry-faults.ts";

export const FAULT_KINDS: readonly FaultKind[] = [
  ...TELEMETRY_FAULTS,
  ...FIELD_FAULTS,
  ...COMPUTER_FAULTS,
  ...TAPE_FAULTS,
];
