import { InputError } from '../../src-solver/support/errors.js';
import { packageVersion } from '../version.js';
import { parseArguments } from './arguments.js';
import { type Command, EXIT, type ExitStatus } from './command.js';
import { COMMANDS } from './command-list.js';
import { commandHelp, programHelp } from './help.js';
import { dieOf, interruptSignal } from './interrupt.js';
import { didYouMean } from './suggest.js';
import { say } from './terminal.js';

const HELP_FLAGS = ['--help', '-h'];
const VERSION_FLAGS = ['--version', '-V', '-v'];

function print(text: string): ExitStatus {
  process.stdout.write(text);
  return EXIT.done;
}

async function loadCommand(name: string): Promise<Command> {
  if (Object.hasOwn(COMMANDS, name)) return (await COMMANDS[name].load()).command;
  const names = Object.keys(COMMANDS);
  const hint = didYouMean(name, names) ?? `The commands are ${names.join(', ')}.`;
  throw new InputError(`There is no command "${name}". ${hint}`);
}

async function runCommand(name: string, given: string[]): Promise<ExitStatus> {
  const command = await loadCommand(name);
  if (given.some((word) => HELP_FLAGS.includes(word))) return print(commandHelp(name, command));
  const args = parseArguments(name, command, given);
  const signal = interruptSignal(command.stopsItself ?? false);
  try {
    return await command.run(args, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
    say('Cancelled.');
    return dieOf(signal.reason);
  }
}

async function main([first, ...rest]: string[]): Promise<ExitStatus> {
  if (first === undefined) {
    process.stderr.write(programHelp());
    return EXIT.badInput;
  }
  if (VERSION_FLAGS.includes(first)) return print(`${packageVersion()}\n`);
  if (first !== 'help' && !HELP_FLAGS.includes(first)) return runCommand(first, rest);
  return rest.length > 0 ? runCommand(rest[0], ['--help']) : print(programHelp());
}

function report(error: unknown): ExitStatus {
  const text = error instanceof Error ? (process.env.MONGEREG_DEBUG ? error.stack : error.message) : String(error);
  say(`mongereg: ${text}`);
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

/** A reader that has seen enough, such as `head`, is no reason to abandon a result. */
function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

process.stdout.on('error', ignoreClosedPipe);
process.stderr.on('error', ignoreClosedPipe);
process.on('uncaughtException', (error) => process.exit(report(error)));
void main(process.argv.slice(2))
  .catch(report)
  .then((status) => (process.exitCode = status));
