import * as fs from 'node:fs';
import * as path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Kind } from './kind';
import { Project } from './project';
import { Request, tool } from './servers/server';
import { Shell } from './shell';

export interface Row {
  readonly kind: Kind;
  readonly type?: string;
  /** Of TypeScript. */
  readonly lines: number;
  /** `silent` means that Terraform reported success, and the server shows otherwise. */
  failure?: { readonly step: string; readonly reason: string; readonly silent: boolean };
}

/** A line of Terraform's `-json` output. */
interface Message {
  readonly type: string;
  readonly change?: { readonly resource: { readonly addr: string }; readonly action: string };
  readonly diagnostic?: { severity: string; summary: string; detail: string; address?: string; range?: { filename: string } };
}

interface State {
  resources: { type: string; name: string; instances: { attributes: { id: string } }[] }[];
}

const addressOf = (row: Row) => `${row.type}.${row.kind.name}`;
const fileOf = (row: Row) => `${row.kind.name}.tf.json`;
const lastValue = ({ values }: Kind) => values[1] ?? values[0];

/** Takes all kinds through the same Terraform runs. A kind that fails leaves the configuration and the state, and the others go on. */
export class Trial {
  private readonly directory: string;
  private step = 'create';

  constructor(
    private readonly rows: Row[],
    private readonly request: Request,
    private readonly shell: Shell,
    private readonly parallelism = 10,
  ) {
    this.directory = path.join(shell.directory, 'app');
  }

  async run(name: string, project: Project): Promise<void> {
    fs.mkdirSync(this.directory);
    this.write('main.tf.json', { terraform: { required_providers: { [name]: { source: project.source } } } });
    await this.shell.succeed('app', tool('terraform/bin/terraform'), 'init', `-plugin-dir=${path.join(project.directory, 'dist/mirror')}`);

    await this.each(({ kind }) => kind.prepare?.(this.request));
    await this.each((row) => this.configure(row, row.kind.values[0]));
    await this.apply(() => ['create'], ({ values }) => values[0]);
    await this.expectEmptyPlan('empty plan');

    this.step = 'update';
    const repair = (kind: Kind) => kind.replaces ? ['update', 'replace'] : ['update'];
    await this.each((row) => this.configure(row, lastValue(row.kind)));
    await this.apply((kind) => kind.values.length > 1 ? repair(kind) : ['noop']);
    await this.expectEmptyPlan('plan after update');

    this.step = 'drift';
    await this.each(({ kind }) => kind.change?.(this.request, kind.values[0]));
    await this.expectOnServer((kind) => kind.change ? kind.values[0] : lastValue(kind), false);
    await this.apply((kind) => kind.change ? repair(kind) : ['noop']);

    this.step = 'deletion outside Terraform';
    await this.each(({ kind }) => kind.remove(this.request));
    await this.expectOnServer(() => undefined, false);
    await this.apply(() => ['create']);

    this.step = 'import';
    await this.each((row) => this.configure(row, lastValue(row.kind), this.forget(row)));
    await this.apply((kind) => kind.hasUnreadable ? ['import', 'update'] : ['import']);
    await this.expectEmptyPlan('plan after import');

    this.step = 'destroy';
    await this.terraform('destroy', '-auto-approve');
    await this.expectOnServer(() => undefined);
  }

  private get live(): Row[] {
    return this.rows.filter((row) => !row.failure);
  }

  private async each(action: (row: Row) => unknown): Promise<void> {
    for (const row of this.live) {
      try {
        await action(row);
      } catch (error) {
        this.fail(row, (error as Error).message);
      }
    }
  }

  private async apply(allowed: (kind: Kind) => string[], value: (kind: Kind) => unknown = lastValue): Promise<void> {
    const actions = await this.terraform('apply', '-auto-approve');
    await this.expectOnServer(value);
    this.expectActions(actions, allowed);
  }

  private async expectEmptyPlan(step: string): Promise<void> {
    this.step = step;
    this.expectActions(await this.terraform('plan'), () => ['noop']);
  }

  private expectActions(actions: Map<string, string>, allowed: (kind: Kind) => string[]): void {
    for (const row of this.live) {
      const action = actions.get(addressOf(row)) ?? 'noop';
      if (!allowed(row.kind).includes(action)) this.fail(row, `Terraform planned ${action}, not ${allowed(row.kind).join(' or ')}.`);
    }
  }

  private expectOnServer(value: (kind: Kind) => unknown, silent = true): Promise<void> {
    const show = (shown: unknown) => JSON.stringify(shown) ?? 'no object';
    return this.each(async (row) => {
      const [seen, expected] = [await row.kind.observe(this.request), value(row.kind)];
      if (!isDeepStrictEqual(seen, expected)) this.fail(row, `The server has ${show(seen)}, and should have ${show(expected)}.`, silent);
    });
  }

  /** Runs a command until it succeeds for the kinds that are left. Gives the first action that was planned for each address. */
  private async terraform(...args: string[]): Promise<Map<string, string>> {
    const actions = new Map<string, string>();
    while (this.live.length > 0) {
      const options = ['-json', `-parallelism=${this.parallelism}`];
      const { ok, output } = await this.shell.run('app', tool('terraform/bin/terraform'), ...args, ...options);
      const messages = output.split('\n').filter((line) => line.startsWith('{')).map((line) => JSON.parse(line) as Message);
      for (const { type, change } of messages) {
        if (type === 'planned_change' && !actions.has(change!.resource.addr)) actions.set(change!.resource.addr, change!.action);
      }
      if (ok) break;
      const errors = messages.flatMap(({ diagnostic }) => diagnostic?.severity === 'error' ? [diagnostic] : []);
      const errorsOf = (row: Row) => errors.filter(({ address, range, summary, detail }) => (
        address === addressOf(row) || range?.filename === fileOf(row)
        || `${summary} ${detail}`.split(/[^\w-]*\s[^\w-]*/).includes(addressOf(row))
      ));
      const describe = (some: typeof errors) => some.map(({ summary, detail }) => `${summary}\n${detail}`).join('\n');
      const blamed = this.live.filter((row) => errorsOf(row).length > 0);
      for (const row of blamed.length > 0 ? blamed : this.live) this.fail(row, describe(errorsOf(row)) || describe(errors) || output);
    }
    return actions;
  }

  private configure(row: Row, value: unknown, importId?: string): void {
    this.write(fileOf(row), {
      resource: { [row.type!]: { [row.kind.name]: row.kind.resource(value) } },
      import: importId && [{ to: addressOf(row), id: importId }],
    });
  }

  private fail(row: Row, reason: string, silent = false): void {
    row.failure = { step: this.step, reason, silent };
    fs.rmSync(path.join(this.directory, fileOf(row)), { force: true });
    this.forget(row);
    // The record of an unfinished create would stop the others' destroy.
    fs.rmSync(path.join(this.shell.directory, '.local/state/cdktf-stateful/creates'), { recursive: true, force: true });
  }

  /** Removes the resource from state, and gives the ID that it had. */
  private forget({ kind }: Row): string | undefined {
    const file = path.join(this.directory, 'terraform.tfstate');
    const text = fs.existsSync(file) && fs.readFileSync(file, 'utf8');
    if (!text) return undefined;
    const state = JSON.parse(text) as State;
    this.write('terraform.tfstate', { ...state, resources: state.resources.filter(({ name }) => name !== kind.name) });
    return state.resources.find(({ name }) => name === kind.name)?.instances[0]?.attributes.id;
  }

  private write(file: string, content: object): void {
    fs.writeFileSync(path.join(this.directory, file), JSON.stringify(content, undefined, 2));
  }
}
