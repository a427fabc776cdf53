/** The DTI-11B's registers (guide, chapter 2). The surviving copy lacks CSR bits 0 to 5: their places are our choice. */
import { register } from "../../qbus/registers.ts";

export const BAR = register("BAR", 0, "Base address", {
  ADDRESS: [0o177776, "read-write", "Bits 15 to 1 of the next buffer's address"],
});

export const BHR = register("BHR", 2, "Base address extension and high station", {
  EXTENSION: [0o000077, "read-write", "Bits 21 to 16 of the next buffer's address"],
  HISTAT: [0o007400, "read-only", "The highest station that the board accepts"],
  FLOATING: [0o170000, "floating", "Undefined"],
});

export const CSR = register("CSR", 4, "Control and status", {
  GO: [0o000001, "read-write", "Start filling a buffer at the next swap"],
  RUNNING: [0o000002, "read-only", "A buffer is being filled"],
  BUFFUL: [0o000004, "read-only", "The last swap ended a buffer"],
  TOYENS: [0o000020, "read-write", "Let TOYTRG latch the time of year"],
  TOYTRG: [0o000040, "read-write", "Latches the time as it rises; set by a swap"],
  INTENBS: [0o000100, "read-write", "Enable the buffer swap interrupt"],
  IRQSTB: [0o000200, "read-write", "Buffer swap interrupt request"],
  OVRRUN: [0o010000, "read-only", "A sample came before the last one had been stored"],
  NEXMEM: [0o020000, "read-only", "No memory answered"],
  INTENAS: [0o040000, "read-write", "Enable the error interrupt"],
  IRQSTA: [0o100000, "clear-only", "Error interrupt request; clearing it clears both errors"],
});

export const BSR = register("BSR", 6, "Buffer size", {
  BUFSIZ: [0o007777, "read-only", "Bytes filled for each channel"],
  FLOATING: [0o170000, "floating", "Undefined"],
});
