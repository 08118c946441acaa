import { Dice } from './dice';
import { Log, Violation } from './log';
import { Project } from './project';
import { chooseSetup, Kind, KINDS } from './setup';
import { Scene, STEPS } from './steps';
import { STRANGER } from './world';

const STEPS_IN_A_HISTORY = 8;

const WEIGHTED = Object.entries(STEPS).flatMap(([name, { weight }]) => Array<string>(weight).fill(name));

/** Throws when an invariant is broken, with the seed and all that led to it. */
export async function runHistory(kind: Kind, seed: number, counts = new Map<string, number>()): Promise<void> {
  const dice = new Dice(seed * 8 + Object.keys(KINDS).indexOf(kind));
  const log = new Log(counts);
  const setup = chooseSetup(kind, dice);
  const { language, apiName, placeIn, backend, isOrdinary } = setup;
  const traits = [language, apiName, `place in ${placeIn}`, backend, isOrdinary ? 'ordinary use' : 'with faults'];
  for (const trait of traits) log.count(trait);
  // The provider's waits have jitter.
  const { random } = Math;
  Math.random = () => 0.5;
  try {
    await play(new Project(setup, dice, log));
  } catch (error) {
    const cause = error instanceof Violation ? error.message : (error as Error).stack;
    const title = `Seed ${seed}: ${kind}, ${traits.join(', ')}. Run it with MODEL_SEED=${seed}.`;
    throw new Error([cause, '', title, ...log.lines].join('\n'), { cause: error });
  } finally {
    Math.random = random;
  }
}

async function play(project: Project): Promise<void> {
  const { app, dice, log, setup, world, stages: [staging, prod] } = project;
  for (const { name } of [staging, prod, prod].filter(() => dice.oneIn(2))) {
    log.step('somebody else has', world.put(name, { name: project.newName(), zone: 'eu', size: 'medium' }, STRANGER));
  }
  log.step('start', JSON.stringify(project.declare()));
  for (const stage of dice.pick([[], [staging], [staging], [staging, prod], [staging, prod]])) {
    log.step('apply', stage.name);
    await project.apply(stage);
  }
  // Two states that share their records on this machine are confused most easily while their IDs still run in step.
  const startsWithKill = setup.backend === 'remote states on two ports' && !setup.isOrdinary && dice.oneIn(2);
  for (let done = 0; done < STEPS_IN_A_HISTORY;) {
    const name = startsWithKill && done === 0 ? 'apply, be killed, and apply again' : dice.pick(WEIGHTED);
    const step = STEPS[name];
    // Most steps go to one stage, so that they build on each other.
    const [stage, other] = dice.oneIn(6) ? [prod, staging] : [staging, prod];
    const scene: Scene = { project, setup, stage, other, resource: dice.pick(app.resources), say: (detail) => log.step(name, detail) };
    if ((setup.isOrdinary && step.isRisky?.(setup)) || (step.isPossible && !step.isPossible(scene))) continue;
    await step.run(scene);
    done++;
  }
  // Harm that is still hidden in state shows once that state is used. With no fault, these commands must succeed.
  log.step('apply', staging.name);
  await project.apply(staging);
  for (const stage of [staging, prod].filter(({ state }) => state.length > 0)) {
    const isConfused = !setup.isOrdinary && setup.kind !== 'built' && !dice.oneIn(3);
    log.step(isConfused ? 'destroy after a synth for the other stage' : 'destroy', stage.name);
    await project.destroy(stage, isConfused ? { synthFor: stage === prod ? staging : prod } : {});
  }
}
