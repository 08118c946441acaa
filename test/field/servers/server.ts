import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const START_TIMEOUT_MS = 120_000;

/** A real server on loopback. */
export interface Server {
  readonly baseUrl: string;
  readonly token: string;
  /** The header that carries the token. */
  readonly headers: Record<string, string>;
  /** For a server with TLS, the file with its certificate. */
  readonly caFile?: string;
  readonly spec: string;
  /** Sends a plain request. `route` follows `baseUrl`. */
  readonly request: Request;
  stop(): Promise<void>;
}

export type Request = (method: string, route: string, body?: unknown) => Promise<{ status: number; text: string }>;

/** The path of something in .tools. Both jest and npm's tasks run in the repository's root. */
export function tool(file: string): string {
  const location = path.resolve('.tools', file);
  if (!fs.existsSync(location)) throw new Error(`${location} is missing. \`npm run field\` installs it.`);
  return location;
}

/** A scratch directory and the programs that run in it. */
export class Host {
  readonly directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-server-'));
  private readonly stops: (() => Promise<unknown>)[] = [];
  private log = '';
  private ended = false;

  /** Stops what `start` has started if it fails. */
  static async serve(start: (host: Host) => Promise<Omit<Server, 'stop'>>): Promise<Server> {
    const host = new Host();
    try {
      return { ...await start(host), stop: () => host.stop() };
    } catch (error) {
      await host.stop();
      throw new Error(`The server did not start: ${(error as Error).message}\n${host.log}`);
    }
  }

  write(name: string, content: string): string {
    fs.writeFileSync(path.join(this.directory, name), content);
    return path.join(this.directory, name);
  }

  /** The program inherits no variables, so it knows of no proxy and no credentials. */
  spawn(program: string, args: string[], env: Record<string, string> = {}): void {
    const child = spawn(program, args, { cwd: this.directory, env: { PATH: process.env.PATH, HOME: this.directory, ...env } });
    const closed = once(child, 'close').catch((error) => (this.log += error)).then(() => (this.ended = true));
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (this.log = (this.log + chunk).slice(-8000)));
    this.stops.push(() => (child.kill('SIGKILL'), closed));
  }

  /** Waits until a GET succeeds, and gives the body. */
  async awaitAnswer(request: Request, route: string): Promise<string> {
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!this.ended && Date.now() < deadline) {
      const answer = await request('GET', route).catch(() => undefined);
      if (answer?.status === 200) return answer.text;
      await sleep(100);
    }
    throw new Error(`GET ${route} did not succeed.`);
  }

  private async stop(): Promise<void> {
    await Promise.all(this.stops.map((stop) => stop()));
    fs.rmSync(this.directory, { recursive: true, force: true });
  }
}
