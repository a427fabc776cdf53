/** The instruction set by name, as the assembler and the disassembler share it (Language Reference, appendix C). */

/** How the operands are written, and so where their fields lie. */
export type Form =
  | "none"
  | "general" // CLR dd
  | "general,general" // MOV ss,dd
  | "register" // RTS r
  | "register,general" // JSR r,dd
  | "general,register" // MUL ss,r
  | "branch"
  | "register,branch" // SOB r,label
  | "3 bits"
  | "6 bits"
  | "8 bits"
  | "float" // CLRF fdst
  | "float,accumulator" // ADDF fsrc,ac
  | "general,accumulator" // LDCIF src,ac
  | "accumulator,float" // STF ac,fdst
  | "accumulator,general"; // STCFI ac,dst

export interface Instruction {
  readonly name: string;
  readonly opcode: number;
  readonly form: Form;
}

/** Names, each with its octal opcode. Where two share an opcode, the disassembler takes the first. */
const TABLE: Readonly<Record<Form, string>> = {
  none: `
    HALT 0  WAIT 1  RTI 2  BPT 3  IOT 4  RESET 5  RTT 6  MFPT 7  RETURN 207
    NOP 240  CLC 241  CLV 242  CLZ 244  CLN 250  CCC 257  SEC 261  SEV 262  SEZ 264  SEN 270  SCC 277
    CFCC 170000  SETF 170001  SETI 170002  SETD 170011  SETL 170012`,
  general: `
    JMP 100  CALLR 100  SWAB 300  CALL 4700
    CLR 5000  COM 5100  INC 5200  DEC 5300  NEG 5400  ADC 5500  SBC 5600  TST 5700
    ROR 6000  ROL 6100  ASR 6200  ASL 6300  MFPI 6500  MTPI 6600  SXT 6700  CSM 7000  TSTSET 7200  WRTLCK 7300
    CLRB 105000  COMB 105100  INCB 105200  DECB 105300  NEGB 105400  ADCB 105500  SBCB 105600  TSTB 105700
    RORB 106000  ROLB 106100  ASRB 106200  ASLB 106300  MTPS 106400  MFPD 106500  MTPD 106600  MFPS 106700
    LDFPS 170100  STFPS 170200  STST 170300`,
  "general,general": `
    MOV 10000  CMP 20000  BIT 30000  BIC 40000  BIS 50000  ADD 60000
    MOVB 110000  CMPB 120000  BITB 130000  BICB 140000  BISB 150000  SUB 160000`,
  register: "RTS 200  FADD 75000  FSUB 75010  FMUL 75020  FDIV 75030",
  "register,general": "JSR 4000  XOR 74000",
  "general,register": "MUL 70000  DIV 71000  ASH 72000  ASHC 73000",
  branch: `
    BR 400  BNE 1000  BEQ 1400  BGE 2000  BLT 2400  BGT 3000  BLE 3400  BPL 100000  BMI 100400
    BHI 101000  BLOS 101400  BVC 102000  BVS 102400  BCC 103000  BHIS 103000  BCS 103400  BLO 103400`,
  "register,branch": "SOB 77000",
  "3 bits": "SPL 230",
  "6 bits": "MARK 6400",
  "8 bits": "EMT 104000  TRAP 104400",
  float: `
    CLRF 170400  CLRD 170400  TSTF 170500  TSTD 170500  ABSF 170600  ABSD 170600  NEGF 170700  NEGD 170700`,
  "float,accumulator": `
    MULF 171000  MULD 171000  MODF 171400  MODD 171400  ADDF 172000  ADDD 172000  LDF 172400  LDD 172400
    SUBF 173000  SUBD 173000  CMPF 173400  CMPD 173400  DIVF 174400  DIVD 174400  LDCDF 177400  LDCFD 177400`,
  "general,accumulator": "LDEXP 176400  LDCIF 177000  LDCID 177000  LDCLF 177000  LDCLD 177000",
  "accumulator,float": "STF 174000  STD 174000  STCFD 176000  STCDF 176000",
  "accumulator,general": "STEXP 175000  STCFI 175400  STCFL 175400  STCDI 175400  STCDL 175400",
};

/** The commercial instruction set and other processors' own instructions, which a KDJ11 traps. */
const OTHER_PROCESSORS: Readonly<Partial<Record<Form, string>>> = {
  none: `
    L2D0 76020  L2D1 76021  L2D2 76022  L2D3 76023  L2D4 76024  L2D5 76025  L2D6 76026  L2D7 76027
    L3D0 76060  L3D1 76061  L3D2 76062  L3D3 76063  L3D4 76064  L3D5 76065  L3D6 76066  L3D7 76067
    MOVC 76030  MOVRC 76031  MOVTC 76032  LOCC 76040  SKPC 76041  SCANC 76042  SPANC 76043  CMPC 76044  MATC 76045
    ADDN 76050  SUBN 76051  CMPN 76052  CVTNL 76053  CVTPN 76054  CVTNP 76055  ASHN 76056  CVTLN 76057
    ADDP 76070  SUBP 76071  CMPP 76072  CVTPL 76073  MULP 76074  DIVP 76075  ASHP 76076  CVTLP 76077
    MOVCI 76130  MOVRCI 76131  MOVTCI 76132  LOCCI 76140  SKPCI 76141  SCANCI 76142  SPANCI 76143
    CMPCI 76144  MATCI 76145  ADDNI 76150  SUBNI 76151  CMPNI 76152  CVTNLI 76153  CVTPNI 76154
    CVTNPI 76155  ASHNI 76156  CVTLNI 76157  ADDPI 76170  SUBPI 76171  CMPPI 76172  CVTPLI 76173
    MULPI 76174  DIVPI 76175  ASHPI 76176  CVTLPI 76177
    MED6X 76600  MED74C 76601  LDUB 170003  LDSC 170004  MNS 170004  STA0 170005  MPP 170005  STB0 170006  STQ0 170007`,
  "6 bits": "XFC 76700",
};

function parse(table: Readonly<Partial<Record<Form, string>>>): Instruction[] {
  return Object.entries(table).flatMap(([form, entries]) =>
    [...entries.matchAll(/(\w+) (\d+)/g)].map(([, name, opcode]) => ({
      name,
      opcode: Number.parseInt(opcode, 8),
      form: form as Form,
    })),
  );
}

export const KDJ11_INSTRUCTIONS: readonly Instruction[] = parse(TABLE);

export const INSTRUCTIONS: ReadonlyMap<string, Instruction> = new Map(
  [...KDJ11_INSTRUCTIONS, ...parse(OTHER_PROCESSORS)].map((instruction) => [instruction.name, instruction]),
);

export const REGISTER_NAMES: readonly string[] = ["R0", "R1", "R2", "R3", "R4", "R5", "SP", "PC"];
