import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack } from 'cdktf';
import { Secret, SshOptions, StatefulProvider } from 'cdktf-stateful';
import type { Environment, Workspace } from 'cdktf-stateful/testing';
import { addConstruct } from './constructs';
import { blockOf, definitionsOf } from './hcl';
import { isPlain, isTyped, Member } from './members';
import { programs } from './programs';
import { Run } from './run';
import { installProvider, workspace } from '../../support';
import { Sshd } from '../../support/sshd';

export const sshTo = (server: Sshd): SshOptions => ({ ...server.options, privateKey: Secret.fromFile(server.privateKeyFile) });

/** One configuration that holds constructs and plain HCL, so that one run of Terraform covers many objects of every kind. */
export class World {
  public readonly space: Workspace;
  private hasUniverse = false;

  /** Objects are looked for in the app's directory, and in the home directory on each server. */
  public constructor(terraform: string, files: Record<string, string> = {}, private readonly servers: Sshd[] = []) {
    this.space = workspace({ terraform, files: { ...programs(), ...files } });
    this.space.env.STORE = this.space.directory;
  }

  public configure(members: Member[], more: (stack: TerraformStack) => void = () => undefined): void {
    const { space } = this;
    if (!this.hasUniverse && members.some(({ kind }) => kind === 'universe')) {
      installProvider(space, '--as', 'universe');
      this.hasUniverse = true;
    }
    space.synth((stack) => {
      new StatefulProvider(stack, 'stateful');
      members.filter((member) => !isPlain(member)).forEach((member) => addConstruct(stack, member));
      if (this.hasUniverse) stack.addOverride('terraform.required_providers.universe.source', 'terraform.local/cdktf-stateful/universe');
      more(stack);
    });
    const plain = members.filter(isPlain);
    space.write(path.join(space.stackDirectory, 'plain.tf'), plain.map((member) => blockOf(member, space.directory)).join(''));
    space.write(path.join(space.stackDirectory, 'stateful.types.json'), definitionsOf(plain.filter(isTyped), space.directory));
  }

  /** Writes one of the files that change what the members' programs do. */
  public mark(members: Member[], suffix: string, content: (member: Member) => string = () => ''): void {
    members.forEach((member) => this.space.write(`${member.name}.${suffix}`, content(member)));
  }

  public plan(args: string[] = []): Promise<Run> {
    return this.run(['plan', '-json', ...args]);
  }

  public apply(args: string[] = [], env: Environment = {}): Promise<Run> {
    return this.run(['apply', '-json', '-auto-approve', ...args], env);
  }

  public destroy(args: string[] = [], env: Environment = {}): Promise<Run> {
    return this.apply(['-destroy', ...args], env);
  }

  /** Resolves whatever the exit code is. Objects that wait for each other must not wait for one of Terraform's slots too. */
  public async run(args: string[], env: Environment = {}): Promise<Run> {
    const result = await this.space.run([...args, '-input=false', '-parallelism=200'], { env });
    const stores = [this.space.directory, ...this.servers.map(({ home }) => home)];
    const events = stores.flatMap(takeEvents).map(([event, name, file, code, note]) => ({ event, name, file, code, note }));
    return new Run(result, events, Object.fromEntries(stores.flatMap(objectsIn)), this.space.state());
  }
}

function takeEvents(store: string): string[][] {
  const file = path.join(store, 'events');
  const lines = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
  fs.rmSync(file, { force: true });
  return lines.map((line) => line.split(' '));
}

function objectsIn(store: string): [string, string][] {
  const directory = path.join(store, 'objects');
  const files = fs.existsSync(directory) ? fs.readdirSync(directory) : [];
  return files.map((file) => [file, fs.readFileSync(path.join(directory, file), 'utf8')]);
}
