import { randomInt } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { confirms, isFault, Outcome, STAGES } from './findings';
import { Input, Inputs } from './inputs';
import { Life } from './life';
import { Made, Objects } from './objects';
import { OpenType } from './project';
import { Recipe, Sample } from './sample';
import { Correction, merged } from '../../../sdk/runtime/openapi/corrections';

const MARK_LENGTH = 8;
/** The most creates in the search for a sample, and in that for the optional inputs that can be added to it. */
const MAX_CREATES = 30;

/** Tries one type, proposes a correction for what it sees, and tries again to confirm it. */
export class Search {
  public outcome!: Life;
  /** The accepted recipe, without the optional inputs. */
  public smallest!: Recipe;
  private readonly tried = new Set<string>();
  /** By the update operation. */
  private readonly changed = new Map<string, Set<string>>();

  public constructor(private readonly objects: Objects, public type: OpenType) {}

  public async run(recipe: Recipe): Promise<void> {
    this.outcome = await this.accepted(this.type, recipe);
    await this.correct();
    this.smallest = this.outcome.recipe;
    await this.grow();
  }

  /** Makes an object that stays, as a parent. */
  public async keep(recipe: Recipe): Promise<Made | undefined> {
    const life = this.lifeOf(this.type, recipe);
    return await life.start() && life.made;
  }

  /** No more objects are made once one could not be deleted. */
  private get isStuck(): boolean {
    return [...this.objects.remaining].some(({ type }) => type.key === this.type.key);
  }

  private lifeOf(type: OpenType, recipe: Recipe): Life {
    const mark = Array.from({ length: MARK_LENGTH }, () => String.fromCharCode(97 + randomInt(26))).join('');
    const operation = JSON.stringify([type.http.update?.method, type.http.update_needs, type.options.updateOmits]);
    if (!this.changed.has(operation)) this.changed.set(operation, new Set());
    return new Life(this.objects, new Sample(new Inputs(type), recipe, mark), this.changed.get(operation)!);
  }

  /** The first trial whose create the server accepts, or else the last. */
  private async accepted(type: OpenType, start: Recipe): Promise<Life> {
    let life = await this.lifeOf(type, start).run();
    for (let count = 1; life.complaint !== undefined && count < MAX_CREATES && !this.isStuck; count++) {
      const recipe = life.sample.after(life.complaint);
      if (!recipe) break;
      life = await this.lifeOf(type, recipe).run();
    }
    return life;
  }

  private async correct(): Promise<void> {
    const { project } = this.objects;
    for (const finding of this.outcome.findings) {
      for (const proposal of finding.proposals) {
        const { type: { key, correction: known, options }, outcome } = this;
        const correction: Correction = merged(known, proposal.correction);
        const name = JSON.stringify([finding.stage, finding.subject, correction, finding.subject === '' && outcome.recipe.choices]);
        // The author's own option may overrule it.
        if (this.isStuck || this.tried.has(name) || isDeepStrictEqual(project.optionsOf(key, correction), options)) continue;
        this.tried.add(name);
        const type = await project.open(key, correction).catch(() => undefined);
        if (!type) continue;
        const trial = finding.stage === 'create'
          ? await this.accepted(type, { ...outcome.recipe, choices: {} })
          : await this.lifeOf(type, proposal.recipe ?? outcome.recipe).run();
        if (confirms(trial, outcome, finding, proposal)) {
          [this.type, this.outcome] = [type, trial];
          return this.correct();
        }
        // It has got as far as the values, so they are what to report.
        if (finding.stage === 'create' && outcome.complaint === undefined && trial.complaint !== undefined) this.outcome = trial;
      }
    }
  }

  /** Adds the optional inputs, all at once. Of those that the server refuses, it drops the ones that it names, or else tries each half. */
  private async grow(): Promise<void> {
    const { choices, given } = this.outcome.recipe;
    const groups: Input[][] = [new Inputs(this.type).optional.filter(({ path }) => !(path in choices) && !(path in given))];
    for (let count = 0; groups.length > 0 && count < MAX_CREATES && canGoOn(this.outcome) && !this.isStuck; count++) {
      const group = groups.shift()!;
      if (group.length === 0) continue;
      const { recipe } = this.outcome;
      const added = Object.fromEntries(group.map(({ path }) => [path, 0]));
      const life = await this.lifeOf(this.type, { ...recipe, choices: { ...recipe.choices, ...added } }).run();
      if (life.reached !== 'create') {
        this.outcome = life;
        await this.correct();
        continue;
      }
      const blamed = life.sample.blamedBy(life.complaint ?? '').map(({ path }) => path);
      const rest = group.filter(({ path }) => !blamed.includes(path));
      const half = Math.ceil(group.length / 2);
      if (rest.length < group.length) groups.unshift(rest);
      else if (group.length > 1) groups.unshift(group.slice(0, half), group.slice(half));
    }
  }
}

function canGoOn({ reached, findings }: Outcome): boolean {
  return STAGES[reached] >= STAGES.update && !findings.some((finding) => isFault(finding) && STAGES[finding.stage] < STAGES.update);
}
