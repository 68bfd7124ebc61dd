#!/usr/bin/env node
// The gst-node command. It exits with 0 if all is well, 1 if the work failed, and 2 for wrong usage.
import { parseArgs, type ParseArgsConfig } from 'node:util';

import { show } from '../common/check';
import { messageOf } from '../common/errors';
import { didYouMean } from '../common/suggest';
import { UsageError, type Command, type Given, type Options } from './command';
import { checkCommand } from './commands/check';
import { discoverCommand } from './commands/discover';
import { doctorCommand } from './commands/doctor';
import { fmtCommand } from './commands/fmt';
import { graphCommand } from './commands/graph';
import { inspectCommand } from './commands/inspect';
import { packageCommand } from './commands/package';
import { parseCommand } from './commands/parse';
import { plotCommand } from './commands/plot';
import { runCommand } from './commands/run';
import { transcodeCommand } from './commands/transcode';
import { typesCommand } from './commands/types';
import { columns, complain, print } from './terminal';
import { ownVersion } from './version';

const COMMANDS = new Map(
  Object.entries({
    run: runCommand,
    transcode: transcodeCommand,
    package: packageCommand,
    check: checkCommand,
    fmt: fmtCommand,
    graph: graphCommand,
    parse: parseCommand,
    inspect: inspectCommand,
    discover: discoverCommand,
    types: typesCommand,
    plot: plotCommand,
    doctor: doctorCommand,
  } as Record<string, Command>),
);

const HELP: Options = { help: { short: 'h', help: 'Print this' } };

const OVERVIEW = `Usage: gst-node <command> [options]

${columns([...COMMANDS].map(([name, { summary }]) => [name, summary]))}

A description is one argument, several as for gst-launch-1.0, a file, or standard input:

  gst-node run audiotestsrc num-buffers=100 ! wavenc ! filesink location=tone.wav

"gst-node <command> --help" lists its options, and "gst-node --version" prints the version.`;

function helpFor(name: string, { summary, operands, options }: Command): string {
  const rows = Object.entries({ ...options, ...HELP }).map(
    ([long, { short, value, help }]): [string, string] => [
      `${short ? `-${short},` : '   '} --${long}${value ? ` <${value}>` : ''}`,
      help,
    ],
  );
  return `${`Usage: gst-node ${name} [options] ${operands}`.trimEnd()}\n\n${summary}.\n\n${columns(rows)}`;
}

function readArguments(args: string[], options: Options): [Given<Options>, string[]] {
  const config = Object.entries(options).map(([name, { short, value, multiple = false }]) => [
    name,
    { type: value ? 'string' : 'boolean', multiple, ...(short && { short }) },
  ]);
  // parseArgs would take the -16 of `--loudness -16` for an option.
  const hasNegative = (at: number): boolean =>
    /^-\.?\d/.test(args[at + 1] ?? '') &&
    options[args[at]?.replace(/^--/, '') ?? '']?.value !== undefined &&
    args[at]!.startsWith('--');
  const joined = args.flatMap((word, at) =>
    hasNegative(at) ? `${word}=${args[at + 1]}` : hasNegative(at - 1) ? [] : word,
  );
  try {
    const { values, positionals } = parseArgs({
      args: joined,
      options: Object.fromEntries(config) as ParseArgsConfig['options'],
      allowPositionals: true,
    });
    return [values, positionals];
  } catch (error) {
    const unknown = /^Unknown option '(.*?)'/.exec(messageOf(error))?.[1];
    const known = Object.keys(options).map((name) => `--${name}`);
    throw new UsageError(
      unknown ? `There is no option ${unknown}${didYouMean(unknown, known)}` : messageOf(error),
    );
  }
}

async function dispatch([name, ...args]: string[]): Promise<boolean> {
  if (name === undefined) throw new UsageError(`A command is needed\n\n${OVERVIEW}`);
  if (name === '--version') return (print(ownVersion()), true);
  if (name === 'help' && args[0] !== undefined) return dispatch([args[0], '--help']);
  if (['--help', '-h', 'help'].includes(name)) return (print(OVERVIEW), true);
  const command = COMMANDS.get(name);
  if (!command)
    throw new UsageError(`There is no command ${show(name)}${didYouMean(name, COMMANDS.keys())}`);
  // Accept gst-launch-1.0's help options too.
  const asOurs = (argument: string): string =>
    /^(--help-(all|gst)|-\?)$/.test(argument) ? '--help' : argument;
  const [given, operands] = readArguments(args.map(asOurs), { ...command.options, ...HELP });
  if (given.help) return (print(helpFor(name, command)), true);
  return command.run(given, operands);
}

// A reader such as `head` may close the pipe when it has seen enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') complain(error.message);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

const args = process.argv.slice(2);
dispatch(args).then(
  (isFine) => (process.exitCode = isFine ? 0 : 1),
  (error: unknown) => {
    const isUsage = error instanceof UsageError;
    const command = COMMANDS.has(args[0]!) ? `${args[0]} ` : '';
    complain(
      messageOf(error) + (isUsage && args.length > 0 ? `\nSee "gst-node ${command}--help"` : ''),
    );
    process.exitCode = isUsage ? 2 : 1;
  },
);
