import { isEmpty } from './drift/rewrites';
import { ListedType, Refreshed } from './inspector';
import { Lifecycle } from './lifecycle';
import { list } from './optional-methods';
import { ObjectRecord } from './record';
import { dict, equalJson, isJsonObject, Json, JsonObject } from '../core/json';
import { hashOf } from '../core/json-write';
import { GONE, PageToken } from '../handlers/handler';

/** So many objects are read by themselves before a list is worth a request. */
const DIRECT_READS = 3;
/** The most pages that are asked for at a time. Terraform runs as many reads. */
const PAGES_AT_ONCE = 10;
/** A refresh waits for the list as long as ten reads take, and at least this long. */
const LEAST_PATIENCE_MS = 3000;

/** The lists that the refreshes of one run share. */
export class SharedLists {
  private readonly lists = new Map<string, SharedList>();

  /** The list that would hold this object. `lifecycle` must have the type's current settings. */
  public of(type: ListedType, lifecycle: Lifecycle, { applied, outputs }: ObjectRecord): SharedList {
    const values = isJsonObject(applied) ? applied : dict<Json>();
    const scope = dict(lifecycle.facts.scope.map((name): [string, Json] => [name, values[name] ?? outputs[name] ?? null])
      .filter(([, value]) => value !== null));
    const key = hashOf([type.name, scope]);
    if (!this.lists.has(key)) this.lists.set(key, new SharedList(type.properties, scope));
    return this.lists.get(key)!;
  }

  /** A write may change other objects than its own, so nothing that was listed before it ends is kept. */
  public discard(): void {
    this.lists.clear();
  }
}

/**
 * One pass over a list, made as far as it pays. It offers an object only after a direct read has agreed with it, and never again after
 * one has disagreed.
 */
export class SharedList {
  /** By ID. An object that two pages describe differently is null. */
  private readonly objects = new Map<string, JsonObject | null>();
  /** For each direct read that has not met its listed object yet: whether that agrees with it. */
  private readonly unchecked = new Map<string, (listed: JsonObject) => boolean>();
  /** The properties that a direct read has shown, even as null. */
  private readonly shown = new Set<string>();
  /** `extrasOf` each listed object that a direct read has met. */
  private readonly extras = new Set<string>();
  /** The direct reads under way that began before there was a verdict. */
  private readonly reading = new Set<Promise<unknown>>();
  /** The direct read that gives the verdict if no earlier one has met its listed object. */
  private witness?: Promise<unknown>;
  private verdict?: 'agrees' | 'unusable';
  /** The pages that are known of, and not yet asked for. The first has no token. */
  private ahead: (PageToken | undefined)[] = [undefined];
  private fetching?: Promise<void>;
  private isOverdue = false;
  private slowestReadMs = 0;
  private readonly count = { asked: 0, found: 0, pages: 0 };

  public constructor(private readonly properties: readonly string[], private readonly scope: JsonObject) {}

  /** What the list says of an object, if that can stand for a read. `read` starts the direct read that follows otherwise. */
  public async find({ id, applied }: ObjectRecord, lifecycle: Lifecycle, read: () => Promise<unknown>): Promise<JsonObject | undefined> {
    if (++this.count.asked <= DIRECT_READS) return undefined;
    while (this.verdict !== 'unusable' && !this.objects.has(id) && !this.isOverdue && (this.fetching || this.isWorthPaging())) {
      await (this.fetching ??= this.fetchPatiently(lifecycle));
    }
    const object = this.objects.get(id);
    if (!object) return undefined;
    this.count.found++;
    await Promise.allSettled(this.reading);
    if (!this.verdict && !this.witness) {
      this.witness = Promise.allSettled([read()]);
      return undefined;
    }
    await this.witness;
    const real = lifecycle.asRead(object, applied);
    const isUsual = [...this.shown].every((name) => name in real) && this.extras.has(this.extrasOf(object));
    return this.verdict === 'agrees' && isUsual ? real : undefined;
  }

  /** Holds the list to what a direct read gives. */
  public async check({ id, applied }: ObjectRecord, lifecycle: Lifecycle, read: Promise<Refreshed>): Promise<Refreshed> {
    const start = Date.now();
    const reading = read.then((found) => {
      this.slowestReadMs = Math.max(this.slowestReadMs, Date.now() - start);
      const real = found !== GONE && isJsonObject(found.unarranged) ? found.unarranged : undefined;
      this.properties.filter((name) => real?.[name] !== undefined).forEach((name) => this.shown.add(name));
      this.unchecked.set(id, (object) => {
        const listed = lifecycle.asRead(object, applied);
        return real !== undefined && this.properties.every((name) => equalJson(real[name] ?? null, listed[name] ?? null));
      });
      this.compare(id);
      return found;
    });
    if (!this.verdict) this.reading.add(reading);
    return reading.finally(() => this.reading.delete(reading));
  }

  private compare(id: string): void {
    const [object, agrees] = [this.objects.get(id), this.unchecked.get(id)];
    if (!object || !agrees) return;
    this.unchecked.delete(id);
    this.verdict = agrees(object) ? this.verdict ?? 'agrees' : 'unusable';
    this.extras.add(this.extrasOf(object));
  }

  /** The keys that a listed object has set, and that its type lacks. One such as `archived` may mark an object that read does not find. */
  private extrasOf(object: JsonObject): string {
    return Object.keys(object).filter((name) => !this.properties.includes(name) && !isEmpty(object[name])).sort().join();
  }

  /**
   * Terraform never says how many reads will come. So pages that are known to end the list are fetched once as many objects have been asked
   * for. A list of unknown length gets a page for each object that it has held, and one for every four that were asked for.
   */
  private isWorthPaging(): boolean {
    const { ahead: { length }, count: { asked, found, pages } } = this;
    return length > 1 ? length <= asked : length === 1 && pages <= found + asked / 4;
  }

  /** Ends when the pages have come, or are overdue. Pages that come late still serve later refreshes. */
  private fetchPatiently(lifecycle: Lifecycle): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.isOverdue = true;
        resolve();
      }, Math.max(LEAST_PATIENCE_MS, 10 * this.slowestReadMs));
      void Promise.all(this.ahead.splice(0, PAGES_AT_ONCE).map((token) => this.fetchPage(lifecycle, token))).then(() => {
        clearTimeout(timer);
        [this.fetching, this.isOverdue] = [undefined, false];
        resolve();
      });
    });
  }

  private async fetchPage(lifecycle: Lifecycle, token: PageToken | undefined): Promise<void> {
    this.count.pages++;
    try {
      const page = await list(lifecycle, this.scope, { token, follow: (tokens) => this.ahead = this.ahead.concat(tokens) });
      for (const { id, real } of page) {
        const earlier = this.objects.get(id);
        this.objects.set(id, earlier === undefined || equalJson(earlier, real) ? real : null);
        this.compare(id);
      }
    } catch {
      this.verdict = 'unusable';
      lifecycle.log('The list failed, so each object is read by itself.\n');
    }
  }
}
