/** The registers of the RK11-D and the RKV11. */
import { register } from "../../qbus/registers.ts";

export const RKDS = register("RKDS", 0, "Drive status", {
  ID: [0o160000, "read-only", "The drive whose seek caused the interrupt"],
  RK05: [0o004000, "read-only", "The drive is an RK05"],
  SOK: [0o000400, "read-only", "The sector counter is steady"],
  DRY: [0o000200, "read-only", "The drive is ready"],
  RWS: [0o000100, "read-only", "The heads are at rest"],
  WPS: [0o000040, "read-only", "The drive is write-protected"],
  ON_SECTOR: [0o000020, "read-only", "The sector counter equals the sector in RKDA"],
  SECTOR_COUNTER: [0o000017, "read-only", "The sector that is passing the heads"],
});

export const RKER = register("RKER", 2, "Errors", {
  OVR: [0o040000, "read-only", "The transfer ran off the end of the disk"],
  WLO: [0o020000, "read-only", "A write to a protected drive"],
  PGE: [0o004000, "read-only", "FMT with a function other than read or write"],
  NXM: [0o002000, "read-only", "Memory did not answer"],
  NXD: [0o000200, "read-only", "No such drive"],
  NXC: [0o000100, "read-only", "No such cylinder"],
  NXS: [0o000040, "read-only", "No such sector"],
  WCE: [0o000001, "read-only", "A write check found a difference; the only error that is not hard"],
});

export const RKCS = register("RKCS", 4, "Control and status", {
  ERR: [0o100000, "read-only", "Some bit of RKER is set"],
  HE: [0o040000, "read-only", "Hard error; a control reset clears it"],
  SCP: [0o020000, "read-only", "The interrupt was for the end of a seek"],
  IBA: [0o004000, "read-write", "The bus address does not advance"],
  FMT: [0o002000, "read-write", "Format: a read gives one header word for each sector"],
  SPARE: [0o001000, "read-write", "No effect"],
  SSE: [0o000400, "read-write", "Stop on a soft error"],
  RDY: [0o000200, "read-only", "The controller is ready"],
  IDE: [0o000100, "read-write", "Interrupt when ready, and when a seek ends"],
  MEX: [0o000060, "read-write", "Bits 17:16 of the bus address; the RKV11 ignores them"],
  FUNCTION: [
    0o000016,
    "read-write",
    "Control reset, write, read, write check, seek, read check, drive reset, write lock",
  ],
  GO: [0o000001, "write-only", "Starts the function"],
});

export const RKWC = register("RKWC", 6, "Word count", { COUNT: [0o177777, "read-write", "Minus the words to move"] });

export const RKBA = register("RKBA", 0o10, "Bus address", {
  ADDRESS: [0o177777, "read-write", "Bits 15:0; bit 0 is ignored"],
});

export const RKDA = register("RKDA", 0o12, "Disk address", {
  DRIVE: [0o160000, "read-write", "0 to 7"],
  CYLINDER: [0o017740, "read-write", "0 to 202"],
  SURFACE: [0o000020, "read-write", "0 or 1"],
  SECTOR: [0o000017, "read-write", "0 to 11"],
});

export const RKMR = register("RKMR", 0o14, "Unused; reads 0");
export const RKDB = register("RKDB", 0o16, "Data buffer", {
  DATA: [0o177777, "read-only", "The last word that moved"],
});
