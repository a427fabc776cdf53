/** Puts the page together, and shows the room that its address names. */
import { makePanels } from "../panels/catalogue.ts";
import { BenchRoom, OWN_FILES } from "../rooms/bench.ts";
import { LessonsRoom } from "../rooms/lessons.ts";
import type { Room } from "../rooms/room.ts";
import { TourRoom } from "../rooms/tour.ts";
import { coalesced, Refusal } from "./client.ts";
import { button, html, replace, theme } from "./dom.ts";
import { DropTarget } from "./drop.ts";
import { icon } from "./icons.ts";
import { Lab } from "./lab.ts";
import { Notices } from "./notices.ts";
import { SavedWork } from "./saved-work.ts";
import { Transport } from "./transport.ts";

const lab = new Lab(new SavedWork(() => localStorage), new Notices());
const panels = makePanels(lab);
const transport = new Transport(lab);
const dropTarget = new DropTarget((files) => receive(files));
const bench = new BenchRoom(lab, panels, transport, () => dropTarget.choose());
const rooms = new Map<string, Room>([
  ["tour", new TourRoom(lab, panels)],
  ["lessons", new LessonsRoom(lab, panels, transport)],
  ["bench", bench],
]);

const stage = html("div", { class: "stage" });
const links = [...rooms.keys()].map((name) => html("a", { href: `#${name}` }, name));
let room: Room | undefined;

const route = coalesced(async () => {
  const { hash } = location;
  const [wanted, place = ""] = hash.slice(1).split("/");
  const name = rooms.has(wanted) ? wanted : "tour";
  room?.leave?.();
  room = rooms.get(name) as Room;
  for (const link of links) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  if (stage.firstChild !== room.element) replace(stage, room.element);
  stage.ariaBusy = "true";
  try {
    await room.enter(place);
  } finally {
    stage.ariaBusy = "false";
    stage.dataset.shows = hash;
  }
});

/** Source that is named like a file of the open machine takes that file's place. All else goes to the bench. */
async function receive(files: Record<string, Uint8Array>): Promise<void> {
  if (await panels.source.substitute(files)) return;
  await bench.take(files);
  history.pushState(null, "", `#bench/${OWN_FILES}`);
  route();
}

function applyTheme(): void {
  const chosen = lab.saved.work.theme;
  if (chosen) document.documentElement.dataset.theme = chosen;
  lab.tell();
}

function switchTheme(): void {
  const other = theme() === "dark" ? "light" : "dark";
  lab.saved.change((work) => {
    work.theme = other;
  });
  applyTheme();
}

function press(event: KeyboardEvent): void {
  const { key, target, ctrlKey, metaKey, altKey, defaultPrevented } = event;
  const users =
    key === " "
      ? "input, select, textarea, [contenteditable], button, summary"
      : "input, select, textarea, [contenteditable]";
  const action = room?.shortcuts.get(key);
  if (!action || ctrlKey || metaKey || altKey || defaultPrevented || (target as Element).closest(users)) return;
  event.preventDefault();
  action();
}

replace(
  document.body,
  html(
    "header",
    {},
    html("span", { class: "brand" }, html("img", { src: "icon.svg", alt: "" }), "PDP-11 lab"),
    html("nav", { "aria-label": "Parts of the lab" }, ...links),
    button(icon("theme"), switchTheme, {
      class: "square quiet",
      "aria-label": "Light or dark",
      title: "Light or dark",
    }),
  ),
  stage,
  lab.notices.element,
  dropTarget.element,
);
addEventListener("hashchange", () => {
  // The last room may still be waiting for the machine to get somewhere.
  if (lab.motion === "seeking") void lab.client.call("pause");
  route();
});
addEventListener("keydown", press);
addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  lab.notices.complain(event.reason);
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", applyTheme);
applyTheme();
route();
