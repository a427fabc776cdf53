import type { Application } from "./application.ts";
import { PROGRAM } from "./program.ts";

export const APPLICATIONS: readonly Application[] = [PROGRAM];
