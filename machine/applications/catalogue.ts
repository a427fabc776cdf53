import { ANZA } from "./anza/application.ts";
import type { Application } from "./application.ts";
import { BOOTSTRAP } from "./bootstrap.ts";
import { PROGRAM } from "./program.ts";

export const APPLICATIONS: readonly Application[] = [PROGRAM, BOOTSTRAP, ANZA];
