import { Address } from './addresses';
import { Incoming } from './client/messages';
import { equalJson, isJsonObject, Json, JsonObject } from '../core/json';
import { Findings } from '../handlers/handler';
import { HttpSpec } from '../settings/rest/spec';

/** Trying a create twice is worth it only in a run that has made this many objects under one parent. */
const CREATES_BEFORE_TRIAL = 5;

/** The object in the response to a create. */
interface Answer {
  readonly id: string;
  readonly object: JsonObject;
  /** The finding that lets it take the place of a read. */
  readonly finding: string;
}

/** Leaves out the reads around one create that this run has shown to prove nothing. Without `findings`, it leaves out none. */
export class Shortcuts {
  private answer?: Answer;

  public constructor(private readonly spec: HttpSpec, private readonly findings?: Findings) {}

  /** Whether the server has refused to create an object twice under these parents, so that no read has to look for one. */
  public refusesTaken(address: Address): boolean {
    return this.count(this.under(address, 'refuses')) > 0;
  }

  /**
   * Sends a create that has just succeeded once more, to see the refusal that the spec promises. Only our own new object is at stake.
   * It gives the response that describes the object now.
   */
  public async tryTwice(address: Address, first: Incoming, send: () => Promise<Incoming>): Promise<Incoming> {
    const { may_conflict: mayConflict, idempotency_header: key } = this.spec.create;
    if (!mayConflict || key || this.note(this.under(address, 'created')) !== CREATES_BEFORE_TRIAL) return first;
    const second = await send().catch(() => undefined);
    if (second?.status === 409) this.note(this.under(address, 'refuses'));
    return second && second.status < 300 ? second : first;
  }

  /** Keeps the response to a create that has finished with it. */
  public keep(id: string, sent: JsonObject, status: number, object: JsonObject): void {
    // A server may echo a property that it does not store, or fail to find an ID that has some character in it.
    const marks = [...new Set(id.replace(/[a-z\d]/g, '').replace(/[A-Z]/g, 'A'))].sort();
    this.answer = { id, object, finding: this.named('agrees', status, marks, shapeOf(sent), shapeOf(object)) };
  }

  /** The first read after the create. `direct` gives the object, and whether it was there at the first request. */
  public async read(id: string, direct: () => Promise<[JsonObject | undefined, boolean]>): Promise<JsonObject | undefined> {
    const { answer } = this;
    this.answer = undefined;
    if (answer?.id !== id) return (await direct())[0];
    const differs = this.named('differs');
    if (this.count(answer.finding) > 0 && this.count(differs) === 0) return answer.object;
    const [object, wasPrompt] = await direct().catch((error: unknown) => {
      this.note(differs);
      throw error;
    });
    // Where new objects lag, the read also keeps dependants and the next plan from missing them.
    this.note(object && wasPrompt && equalJson(object, answer.object) ? answer.finding : differs);
    return object;
  }

  private under(address: Address, what: string): string {
    return this.named(what, { ...address, id: undefined });
  }

  private named(...parts: unknown[]): string {
    const { base_url: url, create, read, response_key: key } = this.spec;
    return JSON.stringify([url, create, read, key, parts]);
  }

  private count(finding: string): number {
    return this.findings?.get(finding) ?? 0;
  }

  private note(finding: string): number {
    this.findings?.set(finding, this.count(finding) + 1);
    return this.count(finding);
  }
}

/** The properties that a value has, and which of them are empty. */
function shapeOf(value: Json): string {
  if (Array.isArray(value)) return `[${[...new Set(value.map(shapeOf))].sort().join()}]`;
  if (isJsonObject(value)) return `{${Object.keys(value).sort().map((key) => `${JSON.stringify(key)}:${shapeOf(value[key])}`).join()}}`;
  return ['null', 'false', '0', ''].includes(String(value)) ? String(value) : '*';
}
