/** Builds the page's elements. A string is always a text node, so nothing from a guest or a file can become markup. */

export type Child = Node | string | false | undefined;

type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

function fill<Made extends Element>(made: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? "" : String(value));
  }
  replace(made, ...children);
  return made;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function replace(parent: Element, ...children: readonly Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function button(label: Child, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const made = html("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onClick);
  return made;
}

export function select(label: string, onChange: (value: string) => void): HTMLSelectElement {
  const made = html("select", { "aria-label": label, title: label });
  made.addEventListener("change", () => onChange(made.value));
  return made;
}

export function option(value: string | number, label: string): HTMLOptionElement {
  return html("option", { value }, label);
}

/** Leaves the node alone if it says this already, so that a selection in it survives. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** A paragraph of the lab's own teaching text, in which `this` is code and *this* is a new term. */
export function prose(text: string): HTMLParagraphElement {
  return html("p", {}, ...phrases(text));
}

export function phrases(text: string): Child[] {
  return text.split(/(`[^`]+`|\*[^*]+\*)/).map((piece, index) => {
    if (index % 2 === 0) return piece;
    return html(piece.startsWith("`") ? "code" : "dfn", {}, piece.slice(1, -1));
  });
}

/** By name and theme. Only an element can say which half of a `light-dark()` holds, and asking one is slow. */
const colours = new Map<string, string>();
const DARK = matchMedia("(prefers-color-scheme: dark)");

export function theme(): "light" | "dark" {
  return (document.documentElement.dataset.theme as "light" | "dark" | undefined) ?? (DARK.matches ? "dark" : "light");
}

/** A colour of the present theme, for drawing on a canvas. */
export function themeColour(name: string): string {
  const key = `${theme()} ${name}`;
  if (!colours.has(key)) {
    const probe = document.body.appendChild(html("i", { style: `color: var(--${name})` }));
    colours.set(key, getComputedStyle(probe).color);
    probe.remove();
  }
  return colours.get(key) as string;
}

/** Sizes a canvas to its box, for a sharp picture on any screen, and clears it. */
export function freshCanvas(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  return context;
}
