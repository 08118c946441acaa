import { readArguments } from './arguments';
import { Trial } from './trial';
import { writeJson } from '../../core/json-write';
import { closeWorkers } from '../../handlers/worker/pool';
import { Lifecycle } from '../../engine/lifecycle';
import { openLifecycle } from '../../engine/open';
import { Sensitivity } from '../../engine/sensitivity';
import { Scratch } from '../../process/scratch';
import { CliCommand } from '../command';

export const check: CliCommand = {
  summary: 'Try a handler\'s whole lifecycle, without Terraform',
  help: `Usage: cdktf-stateful check MODULE [OPTIONS]
       cdktf-stateful check --worker SHELL [OPTIONS]
       cdktf-stateful check [--create SHELL] [--read SHELL] [--update SHELL] --delete SHELL [OPTIONS]

Runs create, read, update, read, delete and read, and reports each breach of the contract with its fix.
It also tries validate, normalize, upgrade and list, if the handler has them.
It makes real changes: give it a sample that names nothing you have. It exits with 1 if there is a breach.

  --desired JSON|@FILE      The value to create. Default: {"name": a unique name, "value": "one"}.
  --updated JSON|@FILE      The value to update to. Default: the same as --desired, as in a repair.
  --kind object|map|string  For commands: the construct that they are for. Default: object.
  --environment NAME=VALUE  Can be repeated, as can the next two.
  --secret NAME             A variable in your environment, to pass as a secret.
  --ignore-drift KEY        A key that drift detection ignores.
  --timeout SECONDS         For each step. Default: 60.
  --validate SHELL          A command for this method. Likewise --normalize, --upgrade and --list.
  --method NAME             An event that the worker answers beside the basic four. Can be repeated.
  --stored JSON|@FILE       What upgrade gets: {"version": 0, "desired": {...}, "outputs": {...}}.`,

  async run(args) {
    const scratch = new Scratch();
    try {
      await runTrial(readArguments(args, scratch));
    } finally {
      await closeWorkers();
      scratch.remove();
    }
  },
};

async function runTrial({ settings, kind, sample }: ReturnType<typeof readArguments>): Promise<void> {
  // The first signal ends the trial, and the second the clean-up.
  const stops = [new AbortController(), new AbortController()];
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => stops.find(({ signal }) => !signal.aborted)?.abort());
  // The samples come from the command line, so messages may quote them.
  const sensitivity = new Sensitivity(settings, kind, true);
  const open = ({ signal }: AbortController): Promise<Lifecycle> =>
    openLifecycle({ settings, kind, sensitivity, typeName: 'The handler' }, { signal, log: () => undefined }).prepare();

  console.log(`This makes real changes: it creates, updates and deletes ${writeJson(sample.desired).slice(0, 200)}\n`);
  let breaches = 0;
  const lifecycle = await open(stops[0]);
  if (lifecycle.can('upgrade') && !sample.stored) console.log('skip  upgrade, which needs a sample: give one with --stored');
  const trial = new Trial(lifecycle, sample, (step, breach) => {
    breaches += Number(breach !== undefined);
    console.log(breach === undefined ? `ok    ${step}` : `FAIL  ${step}\n${breach.replace(/^(?=.)/gm, '      ')}\n`);
  });
  await trial.run(await open(stops[1]));
  if (breaches === 0) return console.log('\nThe handler keeps the contract.');
  const leftover = trial.leftover === undefined ? '' : ` The object ${trial.leftover} may still exist: remove it by hand.`;
  throw new Error(`${breaches} ${breaches === 1 ? 'breach' : 'breaches'} of the contract.${leftover}`);
}
