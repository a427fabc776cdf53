import { type Child, html, replace } from "../page/dom.ts";
import type { Panel } from "../panels/panel.ts";

/** One of the lab's three parts: the tour, the lessons or the bench. */
export interface Room {
  readonly element: HTMLElement;
  /** What keys do here, by `KeyboardEvent.key`, when no control has a use for them. */
  readonly shortcuts: ReadonlyMap<string, () => void>;
  /** It is on the page already. `place` is what follows the room's name in the address, as in #lessons/3. */
  enter(place: string): Promise<void>;
  /** Another room, or another place in this one, is about to be entered. */
  leave?(): void;
}

export function cardOf(style: string, ...children: readonly Child[]): HTMLElement {
  return html("section", { class: `card ${style}` }, ...children);
}

/** Takes a panel from whichever room had it last. */
export function hold(card: HTMLElement, { element }: Panel): void {
  element.hidden = false;
  if (card.firstChild !== element) replace(card, element);
}

/** A number from the address, counted from 1, as an index. */
export function indexFrom(place: string, count: number): number {
  return Math.min(Math.max(Number.parseInt(place, 10) || 1, 1), count) - 1;
}
