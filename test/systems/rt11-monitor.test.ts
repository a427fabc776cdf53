import { describe, expect, it } from "vitest";
import { MILLISECOND } from "../../core/time.ts";
import { runProgram, runSystem } from "./rt11-support.ts";

/** A handler for the KWV11, whose reads take 5 ms and give the block number. `start` runs as each request starts. */
const clockHandler = ({ start = "", prefix = "", more = "" } = {}) => `${prefix}
        .MCALL  .DRDEF
        .DRDEF  KW,300,0,0,170420,440
        .DRBEG  KW
${start}
        MOV     #-5,@#KW$CSR+2
        MOV     #141,@#KW$CSR
        RETURN
${more}
FORKBL: .BLKW   4
ABORT:  CLR     @#KW$CSR
        BR      DONE
        .DRAST  KW,4,ABORT
        MOV     @#177776,LEVELS
        CLR     @#KW$CSR
        MOV     KWCQE,R4
        .FORK   FORKBL
        MOV     @#177776,LEVELS+2
        MOV     Q$BLKN(R4),@Q$BUFF(R4)
DONE:   .DRFIN  KW
LEVELS: .BLKW   2
        .DREND  KW
        .END`;

const KW = "DEVICE: .RAD50 /KW /\n .WORD 0,0,0\nQUEUE: .BLKW 40\n";
const withClock = (options) => ({ files: { "kw.mac": clockHandler(options) } });

describe("the monitor's terminal", () => {
  it("prints a line, or leaves it open at a 200", () => {
    const run = runProgram(" .PRINT #A\n .TTYOUT #'-\n .PRINT #B", "A: .ASCII /ONE/<200>\nB: .ASCIZ /TWO/");
    expect([run.printed, run.stop, run.failure]).toEqual(["ONE-TWO\n", "halt", undefined]);
  });

  it("edits, echoes and folds a typed line", () => {
    const code = " MOV #GOT,R1\n10$: .TTYIN (R1)+\n CMP R0,#12\n BNE 10$";
    const run = runProgram(code, "GOT: .BLKW 2", { typed: "no\x15ax\x7fb\r" });
    expect(Buffer.from(Uint16Array.from(run.words("GOT", 2)).buffer).toString()).toBe("AB\r\n");
    expect(run.printed).toBe("NO\b \b\b \bAX\b \bB\n");
  });

  it("gives single keys in special mode, and loses none of a long paste", () => {
    const code = " BIS #50000,@#44\n .TWAIT #AREA,#LATER\n MOV #500.,R1\n10$: .TTYIN\n ADD R0,SUM\n SOB R1,10$";
    const run = runProgram(code, "SUM: .WORD 0\nLATER: .WORD 0,30.", { typed: "ab".repeat(250) });
    expect([run.words("SUM"), run.printed]).toEqual([[250 * (97 + 98)], ""]);
  });

  it("gives Ctrl-C to a program that asks for it, and tells it of two in a row", () => {
    const code = " .SCCA #AREA,#TWICE\n .TTYIN GOT\n .TWAIT #AREA,#LATER";
    const heard = (typed) => runProgram(code, "GOT: 0\nTWICE: 0\nLATER: 0,6", { typed }).words("GOT", 2);
    expect([heard("\x03"), heard("\x03\x03")]).toEqual([
      [3, 0],
      [3, 0o100000],
    ]);
  });

  it("takes lines from the command file while it lasts, and then from the keyboard", () => {
    const code = " .GTLIN #LINE\n .PRINT #LINE\n .GTLIN #LINE,#ASK\n .PRINT #LINE";
    const run = runProgram(code, "LINE: .BLKB 82.\nASK: .ASCII /?/<200>", {
      set: { "rt11.input": ["first"] },
      typed: "second\r",
    });
    expect(run.printed).toBe("FIRST\nFIRST\n?SECOND\nSECOND\n");
  });
});

describe("the monitor's I/O", () => {
  it("serves an interrupt at the handler's priority, and its fork at 0", () => {
    const run = runProgram(" .LOOKUP #AREA,#1,#DEVICE\n .READW #AREA,#1,#GOT,#1,#123", `${KW}GOT: 0`, withClock());
    expect(run.words("GOT")).toEqual([0o123]);
    expect(run.words("LEVELS", 2).map((psw) => psw >> 5)).toEqual([4, 0]);
  });

  it("lets a completion routine queue the next transfer and wake the program", () => {
    const run = runProgram(
      " .LOOKUP #AREA,#5,#DEVICE\n .READC #AREA,#5,#GOT,#1,#NEXT,#1\n .SPND",
      `${KW}GOT: .WORD 0,0
NEXT:   MOV     R1,GOT+2
        CMP     GOT,#3
        BEQ     10$
        INC     GOT
        .READC  #AREA,R1,#GOT,#1,#NEXT,GOT
        RETURN
10$:    .RSUM
        RETURN`,
      withClock(),
    );
    expect([run.words("GOT", 2), run.machine.interrupts["440"]]).toEqual([[3, 5], 3]);
  });

  it("makes a second transfer wait for the only queue element, unless .QSET has given more", () => {
    const twoReads = " .LOOKUP #AREA,#0,#DEVICE\n .READ #AREA,#0,#A,#1,#7\n .READ #AREA,#0,#A+2,#1,#6\n MOV A,SEEN";
    const seen = (first) => runProgram(first + twoReads, `${KW}A: 0,0\nSEEN: 0`, withClock()).words("A", 3);
    expect([seen(""), seen(" .QSET #QUEUE,#2\n")]).toEqual([
      [7, 6, 7],
      [7, 6, 0],
    ]);
  });

  it("reports a hard error, and a channel that is not open, in C and byte 52", () => {
    const note = (place) => `\n ADC ${place}\n MOVB @#52,${place}+1\n`;
    const read = " .READW #AREA,#0,#AREA,#1,#0";
    const start = " MOV KWCQE,R4\n BIS #HDERR$,@Q$CSW(R4)";
    const code = `${read}${note("A")} .LOOKUP #AREA,#0,#DEVICE\n${read}${note("A+2")}`;
    expect(runProgram(code, `${KW}A: 0,0`, withClock({ start })).words("A", 2)).toEqual([0x201, 0x101]);
  });

  it("calls a handler's abort entry at .HRESET", () => {
    const code =
      " .QSET #QUEUE,#2\n .LOOKUP #AREA,#0,#DEVICE\n .READ #AREA,#0,#A,#1,#7\n .READ #AREA,#0,#A,#1,#7\n .HRESET";
    const run = runProgram(code, `${KW}A: 0`, withClock());
    expect([run.stop, run.words("A"), run.machine.interrupts["440"]]).toEqual(["halt", [0], undefined]);
  });

  it("calls a handler's time-out routine", () => {
    const start = ` MOV PC,R0\n ADD #LATE-.,R0\n MOV R0,TIMER+14\n .TIMIO TIMER,0,3\n RETURN`;
    const more = "TIMER: .WORD 0,0,0,0,177700,-1,0\nLATE: MOV KWCQE,R4\n MOV R0,@Q$BUFF(R4)\n BR DONE";
    const code = " .LOOKUP #AREA,#0,#DEVICE\n .READW #AREA,#0,#A,#1,#0\n .GTIM #AREA,#A+2";
    const run = runProgram(code, `${KW}A: 0,0,0`, withClock({ start, more, prefix: "TIM$IT = 1" }));
    expect(run.words("A", 3)).toEqual([0o177700, 0, 3]);
  });

  it("lets a handler go on as the program, after .SYNCH", () => {
    const handler = clockHandler().replace(
      "DONE:   .DRFIN  KW",
      ` CALL DONE\n .SYNCH BLOCK,PIC\n HALT\n .TTYOUT\n RETURN\nBLOCK: .WORD 0,0,0,0,'S,-1,0\nDONE: .DRFIN KW`,
    );
    const files = { "kw.mac": handler.replace(".DRDEF\n", ".DRDEF,.SYNCH,.TTYOUT\n") };
    expect(runProgram(" .LOOKUP #AREA,#0,#DEVICE\n .READW #AREA,#0,#AREA,#1,#0", KW, { files }).printed).toBe("S");
  });
});

describe("the monitor's timers", () => {
  it("runs the routine of a .MRKT that was not cancelled", () => {
    const code = ` .QSET #QUEUE,#2\n .MRKT #AREA,#SOON,#NOTE,#1\n .MRKT #AREA,#SOON,#NOTE,#2
        .CMKT #AREA,#1,#LEFT\n .TWAIT #AREA,#LATER`;
    const run = runProgram(code, `${KW}SOON: 0,3\nLATER: 0,6\nLEFT: -1,0\nSUM: 0\nNOTE: ADD R0,SUM\n RETURN`);
    expect(run.words("LEFT", 3)).toEqual([0, 3, 2]);
    expect(Math.round(run.machine.now / (10 * MILLISECOND))).toBe(10);
  });
});

describe("the end of a program", () => {
  it("names a trap's line, unless .TRPSET catches it", () => {
    const run = runProgram(" NOP\n TST @#160000");
    expect([run.failure, run.printed]).toEqual(["test.mac:3: trap to 4", "\n?MON-F-Trap to 4 001006\n"]);
    const caught = runProgram(" .TRPSET #AREA,#CATCH\n .WORD 77", "CATCH: ADC KIND\n RTI\nKIND: 0");
    expect([caught.failure, caught.words("KIND")]).toEqual([undefined, [1]]);
  });

  it("names a request that the monitor lacks, in a program that is already assembled", () => {
    expect(runProgram(" EMT 344").failure).toMatch(/^test.mac:2: this monitor lacks \.CSIGEN/);
    expect(runProgram(" MOV #4000,R0\n EMT 374").failure).toContain("lacks .CHAIN");
  });

  it("names a request that the library lacks, as the program is assembled", () => {
    expect(() => runProgram(" .CSIGEN #1,#2,#0")).toThrow(/test.mac:1.*\.CSIGE/);
  });

  it("says which handler was not installed, unless .SERR keeps the error for the program", () => {
    const lookup = " .LOOKUP #AREA,#0,#DEVICE";
    const options = { ...withClock(), set: { kwv: false } };
    expect(runProgram(lookup, KW, options).failure).toContain("KW (not installed: is its board at 170420?)");
    expect(runProgram(` .SERR\n${lookup}\n MOVB @#52,A`, `${KW}A: 0`, options).words("A")).toEqual([0o376]);
  });

  it("is a failure if the program says so", () => {
    expect(runProgram(" BISB #4,@#53").failure).toBe("the program ended with an error");
  });

  it("never comes for what cannot be loaded", () => {
    expect(() => runProgram(" NOP", ".BLKB 52000.\nEND: 0")).toThrow(/needs 52,\d+ bytes/);
    expect(() => runSystem("rt11", { "zz.sys": new Uint8Array(1024) }, { programs: ["zz.sys"] })).toThrow(
      /not a whole/,
    );
  });
});
