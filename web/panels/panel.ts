import type { Moment, Outline } from "../session/views.ts";

/** One view of the machine. There is one of each, and the tour, the lessons and the bench arrange them as they please. */
export interface Panel {
  readonly title: string;
  readonly element: HTMLElement;
  /** Whether it has anything to show of this machine. */
  suits?(outline: Outline): boolean;
  /** There is a new machine. */
  open?(outline: Outline): void;
  /** Called only while it is on the page. */
  show(moment: Moment, outline: Outline): void;
}
