/** The diagram's plan, and the few shapes that it is drawn with. All lengths are in its own units. */
import { type Child, setText, svg } from "../../page/dom.ts";

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

const CARD = { y: 4, height: 196 };

export const PLAN = {
  width: 900,
  height: 340,
  outside: { ...CARD, x: 2, width: 124 },
  board: { ...CARD, x: 176, width: 240 },
  processor: { ...CARD, x: 434, width: 224 },
  memory: { ...CARD, x: 676, width: 222 },
  /** The bus is a band with three strands in it. */
  bus: { x: 2, y: 216, width: 896, height: 70 },
  strands: { request: 231, grant: 251, data: 271 },
  /** The other boards hang below the bus. */
  slots: { x: 74, y: 302, width: 824, height: 34 },
} as const;

export const PADDING = 14;

export function middleOf({ x, width }: Box): number {
  return x + width / 2;
}

export function group(style: string, ...children: readonly Child[]): SVGGElement {
  return svg("g", { class: style }, ...children);
}

export function rectangle(box: Box, style: string, rx = 8): SVGRectElement {
  return svg("rect", { ...box, rx, class: style });
}

export function label(x: number, y: number, style: string, text = ""): SVGTextElement {
  return svg("text", { x, y, class: style }, text);
}

/** A large box with a heading, whose contents are placed from its own corner. */
export function card(box: Box, style: string, title: string, subtitle: string, ...children: readonly Child[]) {
  const heading = svg("text", { x: PADDING, y: 27, class: "title" }, title, svg("tspan", { dx: 8 }, subtitle));
  const outline = rectangle({ ...box, x: 0, y: 0 }, "body", 10);
  return svg("g", { class: `part ${style}`, transform: `translate(${box.x} ${box.y})` }, outline, heading, ...children);
}

/** A strip of a card, with a name at its left and a value at its right. */
export class Readout {
  readonly element: SVGGElement;
  private readonly name: SVGTextElement;
  private readonly value: SVGTextElement;

  constructor({ width }: Box, y: number, style: string) {
    this.name = label(PADDING + 2, y + 19, "name");
    this.value = label(width - PADDING - 2, y + 19, "value end");
    const strip = rectangle({ x: PADDING - 6, y, width: width - 2 * PADDING + 12, height: 28 }, "strip", 6);
    this.element = group(`readout ${style}`, strip, this.name, this.value);
  }

  set(name: string, value: string, isLit = false): void {
    setText(this.name, name);
    setText(this.value, value);
    light(this.element, isLit);
    this.element.style.display = name === "" ? "none" : "";
  }
}

export function light(element: Element, isLit: boolean): void {
  element.classList.toggle("lit", isLit);
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}
