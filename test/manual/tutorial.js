// Runs the steps of docs/tutorial.md as a reader would, and compares what they print to the page.
const assert = require('node:assert');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const PAGE = join(__dirname, '..', '..', 'docs', 'tutorial.md');
/** Only a step that hangs takes this long. */
const TIMEOUT_MS = 60_000;

/** Each `js` block of the page, named by its first line, with the `text` block that follows it. */
function readSteps() {
  const blocks = [...readFileSync(PAGE, 'utf8').matchAll(/^```(\w*)\n([^]*?)^```$/gm)];
  return blocks.flatMap(([, language, code], at) => {
    if (language !== 'js') return [];
    const name = /^\/\/ (step\d+\.mjs)\n/.exec(code)?.[1];
    const [, next, output] = blocks[at + 1] ?? [];
    assert(name && next === 'text', `This step lacks its name or its output:\n${code}`);
    return [{ name, code, output }];
  });
}

async function runStep({ name, code, output }, folder, start) {
  writeFileSync(join(folder, name), code);
  const options = { cwd: folder, timeout: TIMEOUT_MS, killSignal: 'SIGKILL' };
  const child = start(process.execPath, [name], options);
  const printed = { stdout: '', stderr: '' };
  for (const stream of Object.keys(printed))
    child[stream].setEncoding('utf8').on('data', (text) => (printed[stream] += text));
  const [status, signal] = await once(child, 'close');
  assert.deepStrictEqual(
    { name, status: signal ?? status, ...printed },
    { name, status: 0, stdout: output, stderr: '' },
  );
}

/**
 * Saves and runs each step in `folder`, a project that has gst-node installed. Rejects at the first
 * that fails, warns, or prints other than the page says. Gives the names of the steps.
 *
 * `start` stands in for `spawn(command, args, options)`, to run them in another environment.
 */
async function runTutorial(folder, start = spawn) {
  const steps = readSteps();
  for (const step of steps) await runStep(step, folder, start);
  return steps.map(({ name }) => name);
}

module.exports = { readSteps, runTutorial };
