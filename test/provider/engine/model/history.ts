import { Dice } from './dice';
import { Log, Violation } from './log';
import { Project } from './project';
import { chooseSetup, TypeName } from './setup';
import { Scene, STEPS } from './steps';

const STEPS_IN_A_HISTORY = 8;

const WEIGHTED = Object.entries(STEPS).flatMap(([name, { weight }]) => Array<string>(weight).fill(name));

/** Throws when an invariant is broken, with the seed and all that led to it. */
export async function runHistory(type: TypeName, seed: number, counts = new Map<string, number>()): Promise<void> {
  const dice = new Dice(seed);
  const log = new Log(counts);
  const setup = chooseSetup(type, dice);
  const kinds = [setup.language, setup.apiName, `place in ${setup.placeIn}`, setup.terraform];
  for (const kind of kinds) log.count(kind);
  const project = new Project(setup, dice, log);
  try {
    await play(project);
  } catch (error) {
    const cause = error instanceof Violation ? error.message : (error as Error).stack;
    const title = `Seed ${seed}: ${type}, ${kinds.join(', ')}. Run it with MODEL_SEED=${seed}.`;
    throw new Error([cause, '', title, ...log.lines].join('\n'), { cause: error });
  } finally {
    project.machine.remove();
  }
}

async function play(project: Project): Promise<void> {
  const { app, dice, log, workspaces: [staging, prod] } = project;
  log.step('start', JSON.stringify(project.declare()));
  for (const workspace of dice.pick([[], [staging], [staging], [staging, prod]])) {
    log.step('apply', workspace.name);
    await project.apply(workspace);
  }
  for (let done = 0; done < STEPS_IN_A_HISTORY;) {
    const name = dice.pick(WEIGHTED);
    // Most steps go to one workspace, so that they build on each other.
    const [workspace, other] = dice.oneIn(6) ? [prod, staging] : [staging, prod];
    const scene: Scene = { project, workspace, other, resource: dice.pick(app.resources), say: (detail) => log.step(name, detail) };
    if (STEPS[name].isPossible?.(scene) === false) continue;
    await STEPS[name].run(scene);
    done++;
  }
  // Harm that is still hidden in state shows once that state is used.
  for (const isFlaky of [true, false]) {
    log.step('apply', staging.name);
    if (await project.apply(staging, { isFlaky })) break;
  }
  for (const workspace of [staging, prod].filter(({ state }) => state.length > 0)) {
    log.step('destroy', workspace.name);
    await project.destroy(workspace);
  }
}
