import type { ReadFlags } from "../waveform/read-flags.ts";
import type { SelectionFlags } from "../waveform/replay.ts";

/** The flags of `norac` and its subcommands, which cli/commands/norac.ts defines. */
export interface NoracFlags extends ReadFlags, SelectionFlags {
  readonly replay?: readonly string[];
  readonly system?: string;
  readonly digitizers?: string;
  readonly config?: string;
  readonly set?: readonly string[];
  readonly out?: string;
  readonly seedlink?: string;
  readonly link?: readonly string[];
  readonly speed?: string;
  readonly for?: string;
  readonly console?: boolean;
  readonly verbose?: boolean;
  readonly json?: string;
}
