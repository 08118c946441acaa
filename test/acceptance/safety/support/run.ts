import type { RunResult, State, StateInstance } from 'cdktf-stateful/testing';
import { flat } from '../../support/objects';

interface Named {
  readonly name: string;
}

/** A line of Terraform's `-json` output. */
interface Message {
  readonly type: string;
  readonly diagnostic?: { severity: string; summary: string; detail: string; address?: string };
  readonly change?: { resource: { addr: string }; action: string };
  readonly hook?: { resource?: { addr: string }; output?: string };
}

/** One run of a program, as `programs.ts` notes it. */
export interface Event {
  readonly event: string;
  readonly name: string;
  readonly file: string;
  readonly code: string;
  readonly note: string;
}

/** What one run of Terraform said and did, and what there was afterwards. */
export class Run {
  private readonly messages: Message[];

  public constructor(
    public readonly result: RunResult,
    private readonly events: Event[],
    /** The content of each object, by its file's name. */
    public readonly objects: Record<string, string>,
    public readonly state: State,
  ) {
    this.messages = result.stdout.split('\n').filter((line) => line.startsWith('{"@')).map((line) => JSON.parse(line));
  }

  /** The runs of the object's programs, in order. */
  public eventsOf({ name }: Named): Event[] {
    return this.events.filter((event) => event.name === name);
  }

  /** The creates, updates and deletes among them. */
  public changesOf(member: Named): string[] {
    return this.eventsOf(member).map(({ event }) => event).filter((event) => event !== 'read');
  }

  /** The files of the objects that have this name. */
  public filesOf({ name }: Named): string[] {
    return Object.keys(this.objects).filter((file) => JSON.parse(this.objects[file]).name === name).sort();
  }

  /** What the plan does to the object's resources. */
  public actionsOf(member: Named): string[] {
    return this.messages
      .filter(({ type, change }) => type === 'planned_change' && change!.action !== 'read' && mentions(change!.resource.addr, member))
      .map(({ change }) => change!.action);
  }

  public instanceOf({ name }: Named): StateInstance | undefined {
    return this.state.resources.find((resource) => resource.name === name && !/null_resource|external|receipt/.test(resource.type))
      ?.instances[0];
  }

  public errorsOf(member: Named): string {
    return this.diagnostics('error').filter((text) => mentions(text, member)).join('\n');
  }

  /** With what its provisioners printed, which is where a map's or string's commands warn. */
  public warningsOf(member: Named): string {
    const printed = this.messages.flatMap(({ hook }) => (hook?.output ? [`${hook.resource?.addr}: ${hook.output}`] : []));
    return [...this.diagnostics('warning'), ...printed].filter((text) => mentions(text, member)).join('\n');
  }

  public succeeded(): this {
    if (this.result.exitCode === 0) return this;
    throw new Error(`Terraform failed:\n${this.diagnostics('error').join('\n') || this.result.output}`.slice(0, 6000));
  }

  public diagnostics(severity: 'error' | 'warning'): string[] {
    return this.messages
      .flatMap(({ diagnostic }) => (diagnostic?.severity === severity ? [diagnostic] : []))
      .map(({ address = '', summary, detail }) => flat(`${address}: ${summary}: ${detail}`));
  }
}

function mentions(text: string, { name }: Named): boolean {
  return new RegExp(`(\\b|stateful_)${name}\\b`).test(text);
}

/** Checks every member at once, so that a failure lists by name all that are wrong. `expected` may be a function of the member. */
export function expectEach<T extends Named>(all: readonly T[], observe: (member: T) => unknown, expected: unknown): void {
  expect(all).not.toEqual([]);
  const byName = (give: (member: T) => unknown) => Object.fromEntries(all.map((member) => [member.name, give(member)]));
  expect(byName(observe)).toEqual(byName((member) => (typeof expected === 'function' ? expected(member) : expected)));
}

/** Matches text that holds all these parts, in any order. */
export function textWith(...parts: string[]): unknown {
  return expect.stringMatching(new RegExp(`^${parts.map((part) => `(?=[^]*${part})`).join('')}`));
}
