/** The registers of the DZQ11 and DZV11, and the meaning of a line's parameters. */
import { extract, register } from "../../qbus/registers.ts";
import { FRAMING_ERROR, type LineFormat, OVERRUN, PARITY_ERROR } from "./uart.ts";

export const CSR = register("CSR", 0, "Control and status", {
  TRDY: [0o100000, "read-only", "The line in TLINE can take a character"],
  TIE: [0o040000, "read-write", "Interrupt when TRDY sets"],
  SA: [0o020000, "read-only", "Silo alarm: 16 characters have come since RBUF was read"],
  SAE: [0o010000, "read-write", "Interrupt on SA, not on RDONE"],
  TLINE: [0o001400, "read-only", "The line at which the transmit scanner has stopped"],
  RDONE: [0o000200, "read-only", "The silo holds a character"],
  RIE: [0o000100, "read-write", "Interrupt when RDONE or SA sets"],
  MSE: [0o000040, "read-write", "Master scan enable"],
  CLR: [0o000020, "write-only", "Clear the board, but for DTR"],
  MAINT: [0o000010, "read-write", "Loop each transmitter back to its receiver"],
});

export const RBUF = register("RBUF", 2, "Receiver buffer: reading it takes the oldest character from the silo", {
  VALID: [0o100000, "read-only", "The silo was not empty"],
  OVERRUN: [OVERRUN, "read-only", "This line lost a character before this one"],
  FRAMING: [FRAMING_ERROR, "read-only", "No stop bit: a break, or the wrong rate"],
  PARITY: [PARITY_ERROR, "read-only", "Wrong parity"],
  LINE: [0o001400, "read-only", "The line that it came on"],
  DATA: [0o000377, "read-only", "The character"],
});

export const LPR = register("LPR", 2, "Line parameters", {
  RXON: [0o010000, "write-only", "Turn the receiver on"],
  SPEED: [0o007400, "write-only", "From 0 for 50 baud to 16 for 9,600 and 17 for 19,200, in octal"],
  ODD: [0o000200, "write-only", "Odd parity"],
  PARITY: [0o000100, "write-only", "Send and check a parity bit"],
  STOP: [0o000040, "write-only", "Two stop bits, or one and a half after five data bits"],
  LENGTH: [0o000030, "write-only", "The number of data bits, less five"],
  LINE: [0o000003, "write-only", "The line to set"],
});

export const TCR = register("TCR", 4, "Transmit control", {
  DTR: [0o007400, "read-write", "Data terminal ready, a bit for each line"],
  ENABLE: [0o000017, "read-write", "The lines at which the transmit scanner may stop"],
});

export const MSR = register("MSR", 6, "Modem status", {
  CARRIER: [0o007400, "read-only", "Carrier, a bit for each line"],
  RING: [0o000017, "read-only", "Ring, a bit for each line"],
});

export const TDR = register("TDR", 6, "Transmit data", {
  BREAK: [0o007400, "write-only", "Hold a line at space, a bit for each"],
  DATA: [0o000377, "write-only", "The character for the line in TLINE"],
});

export const BAUD_RATES = [50, 75, 110, 134.5, 150, 300, 600, 1200, 1800, 2000, 2400, 3600, 4800, 7200, 9600, 19_200];

export function formatOf(parameters: number): LineFormat {
  const { SPEED, ODD, PARITY, STOP, LENGTH } = LPR.masks;
  const dataBits = 5 + extract(parameters, LENGTH);
  const longStop = dataBits === 5 ? 1.5 : 2;
  const stopBits = parameters & STOP ? longStop : 1;
  return {
    baud: BAUD_RATES[extract(parameters, SPEED)],
    dataBits,
    frameBits: 1 + dataBits + extract(parameters, PARITY) + stopBits,
    oddParity: (parameters & (PARITY | ODD)) === (PARITY | ODD),
  };
}
