/** Times and names, as the page writes them. */
import { formatDuration, type Nanoseconds, SECOND } from "../../core/time.ts";

/** "10.500 042 s". */
export function clockTime(time: Nanoseconds): string {
  return `${(Math.floor(time / 1000) / (SECOND / 1000)).toFixed(6).replace(/\d{3}$/, "\u202f$&")} s`;
}

/** "+42 µs". */
export function offsetTime(offset: Nanoseconds): string {
  if (offset === 0) return "0 µs";
  return `${offset < 0 ? "−" : "+"}${formatDuration(Math.abs(offset))}`;
}

/** The model in a board's title, such as "DTI-11B", or else the name that the description gives it. */
export function modelOf({ name, title }: { readonly name: string; readonly title: string }): string {
  return /^[A-Z]{2,}[A-Z\d-]+/.exec(title)?.[0] ?? name;
}

/** The core's messages begin in lower case. One that begins with a file's name or a board's is left so. */
export function capitalised(message: string): string {
  return message.replace(/^(?!dti )[a-z](?=[a-z]*:? )/, (letter) => letter.toUpperCase());
}
