import type { TapeLayout } from "../../formats/tape-layout.ts";
import { ANZA_TAPE } from "./anza/recording.ts";
import { CDTSN_TAPE } from "./cdtsn/tape.ts";
import { FASDIG_TAPE } from "./fasdig/recording.ts";

/** The recorders whose tapes the `tape` commands can decode. */
export const TAPE_LAYOUTS: readonly TapeLayout[] = [ANZA_TAPE, CDTSN_TAPE, FASDIG_TAPE];
