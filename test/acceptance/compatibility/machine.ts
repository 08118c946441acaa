import * as fs from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as path from 'node:path';
import type { State, Workspace } from 'cdktf-stateful/testing';
import { FIXTURES } from './fixture-files';
import { startApiServer } from '../fixtures/release-0.0.0/api-server';
import type { Member } from '../fixtures/release-0.0.0/kinds';
import { installProvider, scratchDirectory, workspace } from '../support';

/** All that a run of Terraform leaves behind. */
export interface Snapshot {
  /** The content of each file under real/, where the objects are. */
  readonly real: Record<string, string>;
  /** The mode, in octal, of each file and directory there. */
  readonly modes: Record<string, string>;
  /** The empty files under `XDG_STATE_HOME`. */
  readonly journal: string[];
  readonly state: State;
}

/** A create, update or delete, with all that its handler was given. */
export interface Event {
  readonly event: string;
  readonly id?: string;
  readonly desired?: unknown;
  readonly previous?: unknown;
}

/** What a machine needs of a configuration whose objects are described by `M`. */
interface Setup<M> {
  readonly name: string;
  /** A directory of files to add to those of `release-0.0.0/app`. */
  readonly moreFiles?: string;
  /** The entry file of a provider to build and install. */
  readonly provider?: string;
  write(app: Workspace, members: readonly M[], apiUrl: string): void;
}

const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

const servers: Server[] = [];
afterAll(() => servers.forEach((server) => server.close()));

const entriesIn = (directory: string) => (fs.readdirSync(directory, { recursive: true }) as string[]).sort();
const filesIn = (directory: string) => entriesIn(directory).filter((entry) => fs.statSync(path.join(directory, entry)).isFile());

/** A user's machine: a checkout of the fixtures' app, its real objects, and a journal of its own. */
export class Machine<M = Member> {
  public static async start<M>(configuration: Setup<M>, terraform?: string): Promise<Machine<M>> {
    const env = { XDG_STATE_HOME: scratchDirectory(), FIXTURE_TOKEN: 'from-the-environment', NO_PROXY: '*', no_proxy: '*' };
    const app = workspace({ terraform, env, provider: configuration.provider });
    fs.cpSync(path.join(FIXTURES, 'release-0.0.0/app'), app.directory, { recursive: true });
    if (configuration.moreFiles) fs.cpSync(configuration.moreFiles, app.directory, { recursive: true });
    ['real', 'events'].forEach((directory) => fs.mkdirSync(app.path(directory)));
    if (configuration.name === 'hcl') {
      installProvider(app);
      installProvider(app, '--as', 'universe');
    }
    const server = await startApiServer(app);
    servers.push(server);
    return new Machine(app, configuration, `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  }

  private restoredState = '';

  private constructor(public readonly app: Workspace, private readonly configuration: Setup<M>, public readonly apiUrl: string) {}

  public configure(members: readonly M[]): void {
    this.configuration.write(this.app, members, this.apiUrl);
  }

  public realFiles(): Record<string, string> {
    return Object.fromEntries(filesIn(this.app.path('real')).map((file) => [file, this.app.read(`real/${file}`)]));
  }

  public journal(): string[] {
    return filesIn(this.app.env.XDG_STATE_HOME!);
  }

  public snapshot(): Snapshot {
    const modeOf = (entry: string) => (fs.statSync(this.app.path(`real/${entry}`)).mode & 0o777).toString(8);
    const modes = Object.fromEntries(entriesIn(this.app.path('real')).map((entry) => [entry, modeOf(entry)]));
    // State can name the helper by its absolute path. It is opened from another checkout, as it would be by a colleague.
    const text = this.app.read('terraform.tfstate').replaceAll(this.app.directory, '/another/checkout');
    // Without a host, each tool takes HashiCorp's providers from its own registry.
    const state = JSON.parse(text.replace(/(?<=provider\[\\")[^/]+\/(?=hashicorp\/)/g, ''));
    return { real: this.realFiles(), modes, journal: this.journal(), state };
  }

  public restore({ real, modes, journal, state }: Snapshot): void {
    this.restoredState = JSON.stringify(state);
    this.app.write('terraform.tfstate', this.restoredState);
    Object.entries(real).forEach(([file, content]) => this.app.write(`real/${file}`, content));
    Object.entries(modes).forEach(([entry, mode]) => fs.chmodSync(this.app.path(`real/${entry}`), mode));
    for (const file of journal.map((entry) => path.join(this.app.env.XDG_STATE_HOME!, entry))) {
      fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
      fs.writeFileSync(file, '', { mode: 0o600 });
    }
  }

  /** The changes since the last call, by object. A UUID that the restored state lacks is random, so it is given as `new`. */
  public takeEvents(): Record<string, Event[]> {
    return Object.fromEntries(filesIn(this.app.path('events')).map((name) => {
      const text = this.app.read(`events/${name}`).replace(UUID, (id) => (this.restoredState.includes(id) ? id : 'new'));
      this.app.remove(`events/${name}`);
      return [name, text.trim().split('\n').map((line) => JSON.parse(line)).map(({ context, ...rest }) => ({ ...context, ...rest }))];
    }));
  }
}
