import { runSource } from "../../support/machine.ts";

export const CPU_ERROR = 0o177766;
export const MMR0 = 0o177572;
export const MMR1 = 0o177574;
export const MMR2 = 0o177576;

/** Maps the kernel's and the user's pages straight through, but for the kernel's page 1, which is not resident. */
export const MAP_WITHOUT_PAGE_1 = `
        .IRPC   N,0123456
        MOV     #200*N,@#172340+<2*N>
        MOV     #200*N,@#177640+<2*N>
        .ENDR
        MOV     #7600,@#172356
        .IRPC   N,01234567
        MOV     #77406,@#172300+<2*N>
        MOV     #77406,@#177600+<2*N>
        .ENDR
        CLR     @#172302
        INC     @#177572`;

/**
 * Runs source with a trap catcher in every vector up to 250, which halts at the first trap.
 * The machine gains `vector` (undefined if there was no trap), `stacked` (the old PC and PSW) and `peek(address)`.
 */
export function runToTrap(source, options) {
  const machine = runSource(
    `
        MOV     #4,R0
        MOV     #CATCH+4,R1
SETVEC: MOV     R1,(R0)+
        MOV     #340,(R0)+
        ADD     #4,R1
        CMP     R0,#250
        BLOS    SETVEC
        CLR     R0
        CLR     R1
${source}
        HALT
CATCH:  .BLKB   254`,
    options,
  );
  const [sp, pc] = machine.cpu.registers.slice(6);
  const vector = pc - 2 - machine.symbol("CATCH");
  machine.vector = vector > 0 ? vector : undefined;
  machine.stacked = { pc: machine.word(sp), psw: machine.word(sp + 2) };
  machine.peek = (address) => machine.bus.ioPage.peek(address);
  return machine;
}
