/** ObsPy, as a peer: it reads what we write, and is a client of our servers. */
import { execFile } from "node:child_process";

const LONGEST_WAIT = 120_000;

/**
 * Gives a function that runs a Python script and parses the JSON that it prints. Skips the test, saying why, if there
 * is no ObsPy: `it("...", async (test) => await obspy(test)("import obspy; ...", path))`.
 */
export function obspy(test) {
  const python = process.env.PDP11_PYTHON;
  test.skip(!python, "needs ObsPy: set PDP11_PYTHON to a Python that has it");
  return (script, ...args) =>
    new Promise((resolve, reject) => {
      const options = { maxBuffer: 2 ** 28, timeout: LONGEST_WAIT };
      execFile(python, ["-c", script, ...args.map(String)], options, (error, stdout, stderr) =>
        error ? reject(new Error(`Python failed:\n${stderr || error.message}`)) : resolve(stdout),
      );
    }).then(JSON.parse);
}
