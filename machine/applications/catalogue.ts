import { ANZA } from "./anza/application.ts";
import type { Application } from "./application.ts";
import { BOOTSTRAP } from "./bootstrap.ts";
import { CDTSN } from "./cdtsn/application.ts";
import { FASDIG } from "./fasdig/application.ts";
import { PROGRAM } from "./program.ts";
import { RSX } from "./rsx/application.ts";
import { RT11 } from "./rt11/application.ts";

export const APPLICATIONS: readonly Application[] = [PROGRAM, BOOTSTRAP, ANZA, RSX, RT11, CDTSN, FASDIG];
