import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { memoryFiles } from "../../core/files.ts";
import { wordsOf } from "../../formats/words.ts";
import { buildProgram } from "../../macro11/build.ts";
import { AssemblyError } from "../../macro11/diagnostics.ts";
import { writeImage } from "../../macro11/images.ts";
import { ROOT } from "../support/places.ts";

export const FIXTURES = join(ROOT, "test/fixtures/macro11");

function readFolder(name) {
  const folder = join(ROOT, "test/macro11", name);
  return Object.fromEntries(readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), "utf8")]));
}

/** Sources that go through the language, and the modules of a small program. By file name. */
export const LANGUAGE = readFolder("language");
export const MODULES = readFolder("modules");

/** A binary that one of DEC's tools made from those. */
export function decFile(name) {
  return new Uint8Array(Buffer.from(readFileSync(join(FIXTURES, `${name}.base64`), "ascii"), "base64"));
}

export function decListing(source) {
  return readFileSync(join(FIXTURES, source.replace(".mac", ".lst")), "utf8");
}

/** Less what is not the same from run to run, or from one assembler to another. */
export function plainListing(listing) {
  return listing
    .replace(/[\r\0\f]/g, "")
    .replace(/\tMACRO V05.*?( {2}Page .*)?$/gm, "\tMACRO V05.05 00:00$1")
    .replace(/(Errors detected.*\n)[\s\S]*/, "$1")
    .replace(/[ \t]+$/gm, "");
}

/** Builds `source` as test.mac. `others` are more files that it may find. */
export function build(source, { others = {}, ...options } = {}) {
  return buildProgram(["test.mac"], { files: memoryFiles({ "test.mac": source, ...others }), ...options });
}

/** The code, as octal words. */
export function code(source, options) {
  return [...wordsOf(writeImage(build(source, options), "raw"))].map((word) => word.toString(8)).join(" ");
}

export function failure(source, options) {
  try {
    build(source, options);
  } catch (error) {
    if (error instanceof AssemblyError) return error;
    throw error;
  }
  throw new Error("it assembled");
}

/** Each error as "line:column: message". */
export function errors(source, options) {
  return failure(source, options)
    .diagnostics.filter(({ severity }) => severity === "error")
    .map(({ location, message }) => `${location?.spot.line}:${location?.spot.column}: ${message}`);
}
