/** Installs the package in another folder, from `npm pack` and from a git URL, and uses it there as a stranger would. */
import { execFileSync, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./bundled-files.mjs";

const NOT_SOURCE = ["node_modules", "dist", ".git"];

const USER_TSCONFIG = {
  compilerOptions: { strict: true, module: "NodeNext", target: "ES2023", types: [], skipLibCheck: true },
};

/** The library page's board, and a use of it that fails unless both the types and the code are right. */
const USER_PROGRAM = `
const pdp = emulate({ source: "MOV #5,@#164002\\nMOV #1,@#164000\\n1$: TSTB @#164000\\nBPL 1$\\nHALT", set: { "egg.board": "egg-timer" }, boardTypes: [EGG_TIMER] });
if (pdp.run() !== "halt" || pdp.now < 5 * MILLISECOND) throw new Error("the egg timer did not ring");
// @ts-expect-error If the types were missing, anything would be allowed.
pdp.boil?.();
`;

const scratch = mkdtempSync(join(tmpdir(), "pdp11-package-"));
try {
  const source = join(scratch, "source");
  cpSync(ROOT, source, { recursive: true, filter: (path) => !NOT_SOURCE.includes(basename(path)) });
  shell("git init --quiet && git add --all", source);
  shell("git -c user.name=check -c user.email=check@localhost commit --quiet --message=check", source);
  await check("a git URL", `git+${pathToFileURL(source)}`);

  shell(`npm pack --pack-destination "${scratch}"`, ROOT);
  await check("npm pack", join(scratch, readdirSync(scratch).find((name) => name.endsWith(".tgz")) ?? ""));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

/**
 * @param {string} way
 * @param {string} specifier
 * @returns {Promise<void>}
 */
async function check(way, specifier) {
  const home = join(scratch, way);
  mkdirSync(home);
  writeFileSync(join(home, "package.json"), JSON.stringify({ private: true, type: "module" }));
  shell(`npm install --no-audit --no-fund "${specifier}"`, home);

  shell("npx --no-install pdp11 boot --for 3s --json summary.json", home);
  const { samples } = JSON.parse(readFileSync(join(home, "summary.json"), "utf8"));
  if (!(samples.recorded > 0 && samples.wrong === 0)) throw new Error(`boot recorded ${JSON.stringify(samples)}`);
  await checkLab(home);
  checkLibrary(home);
  console.log(`Installed from ${way}: boot, lab and the typed library work.`);
}

/**
 * @param {string} home
 * @returns {Promise<void>}
 */
async function checkLab(home) {
  const command = join(home, "node_modules", "pdp11", "dist", "pdp11.js");
  const server = spawn(process.execPath, [command, "lab", "--port", "0"], {
    cwd: home,
    timeout: 60_000,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(server, "exit");
  try {
    let said = "";
    for await (const text of server.stdout.iterator({ destroyOnReturn: false })) {
      said += text;
      if (/http:\S+\s/.test(said)) break;
    }
    const [address] = /http:\S+\//.exec(said) ?? [];
    if (!address) throw new Error(`the lab gave no address; try "pdp11 lab" to see why`);
    const page = await (await fetch(address)).text();
    const parts = [...page.matchAll(/(?:src|href)="([\w.]+\.(?:js|css))"/g)].map((match) => match[1]);
    const answers = await Promise.all(parts.map((part) => fetch(new URL(part, address))));
    if (parts.length === 0 || !answers.every(({ ok }) => ok)) throw new Error(`the lab lacks one of ${parts}`);
  } finally {
    server.kill("SIGKILL");
    await ended;
  }
}

/**
 * @param {string} home
 * @returns {void}
 */
function checkLibrary(home) {
  const examples = readFileSync(join(ROOT, "docs", "library.md"), "utf8").matchAll(/```ts\n(.*?)```/gs);
  const board = [...examples].map((match) => match[1]).find((code) => code.includes("extends Board"));
  writeFileSync(join(home, "user.ts"), `import { emulate } from "pdp11";\n${board}${USER_PROGRAM}`);
  writeFileSync(join(home, "tsconfig.json"), JSON.stringify(USER_TSCONFIG));
  for (const program of [join(ROOT, "node_modules", "typescript", "bin", "tsc"), "user.js"]) {
    execFileSync(process.execPath, [program], { cwd: home, stdio: "inherit" });
  }
}

/**
 * Shows the command's output only if it fails.
 * @param {string} command
 * @param {string} cwd
 * @returns {void}
 */
function shell(command, cwd) {
  execSync(command, { cwd, stdio: "pipe" });
}
