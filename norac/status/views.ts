/** The statistics, as the console and the closing report show them. */
import { counted, grouped } from "../../core/numbers.ts";
import { formatDuration, SECOND } from "../../core/time.ts";
import { TROUBLES } from "../block.ts";
import type { Controller } from "../controller.ts";
import type { Link } from "../links/link.ts";
import { formatSecond, secondOf } from "../pieces.ts";
import type { Client } from "../seedlink/service.ts";
import type { Loop } from "../todisk/loop.ts";

/** A line of text, or rows under a row of headings. */
export type View = string | readonly (readonly (string | number)[])[];

export function clockView({ keeper, now }: Controller, kind: string): View {
  const { readings, rejected, steps, losses } = keeper.counts;
  const counts = [
    counted(readings, "reading"),
    `${grouped(rejected)} rejected`,
    counted(steps, "step"),
    `lost ${counted(losses, "time")}`,
  ];
  return `Clock (${kind}): ${formatSecond(secondOf(now))}, ${keeper.isLost ? "LOST" : "good"}; ${counts.join(", ")}`;
}

export function portsView({ ports }: Controller): View {
  const counts = ["samples", ...TROUBLES, "restarts"] as const;
  return [
    ["port", "digitizer", "state", "channels", ...counts],
    ...ports.map((port) => [
      port.name,
      port.plan.digitizer,
      port.state,
      port.channelCount,
      ...counts.map((name) => port.counts[name]),
    ]),
  ];
}

export function loopView({ oldest, newest, blockCount, bytes, hasWrapped }: Loop): View {
  const size =
    bytes < 2 ** 20 - 1024 ? `${Math.round(bytes / 2 ** 10)} KB` : `${grouped(Math.round(bytes / 2 ** 20))} MB`;
  if (oldest === undefined || newest === undefined) return `Loop (${size}): empty`;
  const span = `${formatSecond(oldest)} to ${formatSecond(newest + 1)}`;
  return `Loop (${size}): ${counted(blockCount, "block")}, from ${span}${hasWrapped ? "; older ones are overwritten" : ""}`;
}

export function linksView(links: readonly Link[]): View {
  if (links.length === 0) return "No links";
  const counts = ["blocks", "frames", "resent", "damaged", "lost"] as const;
  return [
    ["link", "kind", "state", "behind", ...counts],
    ...links.map((link) => {
      const { loop, settings, confirmed } = link;
      const behind = link.isUpToDate ? 0 : (loop.newest ?? 0) - (confirmed ?? (loop.oldest ?? 0) - 1);
      const lag = behind === 0 ? "0 s" : formatDuration(behind * SECOND);
      return [settings.name, settings.kind, link.isUp ? "up" : "down", lag, ...counts.map((name) => link.counts[name])];
    }),
  ];
}

export function clientsView(clients: Iterable<Client>): View {
  const rows = [...clients].map(({ address, since, transfer }) => [
    `${address.host}:${address.port}`,
    formatSecond(secondOf(since)),
    transfer?.sent ?? 0,
    transfer?.backlog ?? 0,
    transfer?.overrun ?? 0,
  ]);
  return rows.length === 0 ? "No SeedLink clients" : [["client", "since", "sent", "backlog", "overrun"], ...rows];
}
