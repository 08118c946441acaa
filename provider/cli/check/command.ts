import { checkAll } from './all/command';
import { readArguments } from './arguments';
import { handlerSubject } from './handler';
import { resourceSubject } from './resource';
import { Subject } from './subject';
import { Trial } from './trial';
import { render } from '../../core/diagnostic';
import { Scratch } from '../../process/scratch';
import { CliCommand, UsageError } from '../command';

export const check: CliCommand = {
  summary: 'Test a handler\'s whole lifecycle, without Terraform',
  help: `Usage: cdktf-stateful check MODULE [OPTIONS]
       cdktf-stateful check --worker SHELL [OPTIONS]
       cdktf-stateful check [--create SHELL] [--read SHELL] [--update SHELL] --delete SHELL [OPTIONS]
       cdktf-stateful check ENTRY --resource NAME [--config JSON|@FILE] --desired JSON|@FILE [OPTIONS]
       cdktf-stateful check ENTRY --all --base-url URL [--fix] [--resource NAME] [--config JSON|@FILE]

Runs create, read, update, read, delete and read. Reports each breach of the handler contract, and how to fix it.
It also tries validate, normalize, upgrade and list, if the handler has them.
It makes real changes, so give it a sample value that names no existing object. It exits with 1 if there is a breach.

  --desired JSON|@FILE      The value to create. Default: {"name": a unique name, "value": "one"}.
  --updated JSON|@FILE      The value to update to. Default: the same as --desired, as when drift is repaired.
  --kind object|map|string  For commands: the construct that they are for. Default: object.
  --environment NAME=VALUE  An environment variable for the handler. Can be repeated.
  --secret NAME             A variable in your environment, to pass as a secret. Can be repeated.
  --ignore-drift KEY        A key that drift detection ignores. Can be repeated.
  --timeout SECONDS         The time limit for each step. Default: 60.
  --validate SHELL          A command for the validate method. --normalize, --upgrade and --list work the same way.
  --bundle DIRECTORY        A directory that holds a Python module and the files that it imports.
  --method NAME             An optional method that the worker answers, such as validate. Can be repeated.
  --stored JSON|@FILE       The old state to pass to upgrade: {"version": 0, "desired": {...}, "outputs": {...}}.

For a provider of your own, ENTRY is the file that defines it.
Of the options above, this form takes --desired, --updated, --stored and --timeout.

  --resource NAME           The resource to try, by its key in "resources".
  --config JSON|@FILE       The arguments of the provider block, named as in its schema. Default: {}.

With --all, it tries every type from an OpenAPI spec on a test server, with objects of its own, and prints a row for each type.
This form takes --config and --timeout too.

  --base-url URL            The test server. No request goes anywhere else.
  --fix                     Writes the corrections that it has confirmed to corrections.json, which build uses.
  --resource NAME           Tries only this type and its parents, even if it is a singleton or has no delete. Can be repeated.`,

  async run(args) {
    const given = readArguments(args);
    if (given.values.all) return checkAll(given);
    if (given.values.fix || given.values['base-url'] !== undefined) throw new UsageError('--base-url and --fix go only with --all.');
    const scratch = new Scratch();
    try {
      const subject = (given.values.resource ?? given.values.config) === undefined
        ? handlerSubject(given, scratch)
        : await resourceSubject(given);
      await runTrial(subject).finally(() => subject.close());
    } finally {
      scratch.remove();
    }
  },
};

async function runTrial({ object, sample, open, hide = (text) => text }: Subject): Promise<void> {
  // The first signal ends the trial, and the second the clean-up.
  const stops = [new AbortController(), new AbortController()];
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => stops.find(({ signal }) => !signal.aborted)?.abort());
  // A provider's own code has the console.
  const print = (text: string): void => void process.stdout.write(`${text}\n`);

  print(`This makes real changes: it creates, updates and deletes ${object}\n`);
  let breaches = 0;
  const lifecycle = await open(stops[0].signal);
  if (lifecycle.can('upgrade') && !sample.stored) print('skip  upgrade, which needs a sample: give one with --stored');
  const trial = new Trial(lifecycle, sample, (step, breach) => {
    breaches += Number(breach !== undefined);
    if (breach === undefined) print(`ok    ${step}`);
    else print(`FAIL  ${step}\n${hide(render(breach, { timeLimit: '--timeout' })).replace(/^(?=.)/gm, '      ')}\n`);
  });
  await trial.run(await open(stops[1].signal));
  if (breaches === 0) return print('\nThe handler keeps the contract.');
  const leftover = trial.leftover === undefined ? '' : ` The object ${trial.leftover} may still exist: remove it by hand.`;
  throw new Error(`${breaches} ${breaches === 1 ? 'breach' : 'breaches'} of the contract.${leftover}`);
}
