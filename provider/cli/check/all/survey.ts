import { Inputs } from './inputs';
import { isScalar, partsIn } from './leaves';
import { Made, Objects } from './objects';
import { OpenType } from './project';
import { Recipe } from './sample';
import { Search } from './search';
import { listed, stated } from './values';
import { Verdict, verdictOf } from './verdict';
import { messageOf } from '../../../core/diagnostic';
import { dict, idText, isJsonObject, Json, JsonObject } from '../../../core/json';
import { fromPlain } from '../../../core/json-plain';
import { orElse } from '../../../core/or-else';
import { wordsOf } from '../../../core/spelling';
import { droppedPaths } from '../../../resources/typed/dropped';
import { Addresses } from '../../../rest/addresses';
import { outline } from '../../../rest/spec/path-shapes';
import { Correction } from '../../../sdk/runtime/openapi/corrections';
import { parametersIn, PATH_PARAMETER } from '../../../settings/rest/spec';

export interface Row extends Verdict {
  /** With all that this run has confirmed. */
  readonly correction?: Correction;
}

interface Tried {
  readonly row: Row;
  /** Makes an object of the type, once, for its children. */
  parent?(): Promise<Made | undefined>;
}

class NotTried extends Error {}

/** Tries types, each after those that it needs an object of. */
export class Survey {
  private readonly tried = new Map<string, Tried>();

  /** `named` are the types that the user has asked for, and `report` is told of each type as it ends. */
  public constructor(
    private readonly objects: Objects,
    private readonly named: readonly string[],
    private readonly report: (key: string, row: Row) => void,
  ) {}

  public async try(key: string): Promise<Tried> {
    if (this.tried.has(key)) return this.tried.get(key)!;
    // This stands in while the type is tried, in case it is its own ancestor.
    this.tried.set(key, { row: { result: 'not tried', lines: [] } });
    const search = new Search(this.objects, this.objects.types.get(key)!);
    const tried = await this.run(search).catch((error: unknown): Tried => {
      if (this.objects.signals.stop.aborted) return { row: { result: 'not tried', lines: ['The check was interrupted.'] } };
      return { row: { result: error instanceof NotTried ? 'not tried' : 'fails', lines: [messageOf(error)] } };
    });
    this.tried.set(key, tried);
    this.report(key, tried.row);
    return tried;
  }

  private async run(search: Search): Promise<Tried> {
    const { type, type: { key, http, options } } = search;
    const { stop } = this.objects.signals;
    stop.throwIfAborted();
    if (!http.read && !options.read) throw new NotTried('It has no read, so neither its object nor its drift could be seen.');
    if (!this.named.includes(key)) {
      if (http.singleton) throw new NotTried('It is a singleton, so a trial would overwrite it. To allow that, name it with --resource.');
      if (!http.delete && !options.delete) throw new NotTried('It has no delete. To leave an object behind, name it with --resource.');
    }
    await search.run(await this.recipeFor(type));
    stop.throwIfAborted();
    const { outcome } = search;
    let made: Promise<Made | undefined> | undefined;
    const isKept = outcome.findings.some(({ stage, subject }) => stage === 'delete' && subject === '') && !outcome.made?.isPending;
    const canBeParent = outcome.reached !== 'create' && outcome.reached !== 'find' && !isKept;
    return {
      row: { ...verdictOf(outcome), correction: search.type.correction },
      parent: canBeParent ? () => made ??= search.keep(search.smallest) : undefined,
    };
  }

  private async recipeFor(type: OpenType): Promise<Recipe> {
    const { http, hints, key } = type;
    const [first = dict<Json>(), updated] = samplesOf(type, this.objects.project.sourceOf(key)!.own.samples);
    const inputs = new Inputs(type);
    const given = dict(Object.entries(first));
    const filled = (path: string): string =>
      path.replace(PATH_PARAMETER, (_, name: string) => encodeURIComponent(idText(given[name]) ?? ''));
    const take = (name: string, id: string): void =>
      void (given[name] = inputs.at(name)?.shape.kind === 'number' ? fromPlain(orElse<unknown>(id, () => BigInt(id))) : id);

    const names = parametersIn(http.create.path);
    const isOpen = (name?: string): boolean => name !== undefined && !(name in given) && (name !== 'id' || http.singleton === true);
    const prefixOf = (name: string): string => http.create.path.slice(0, http.create.path.indexOf(`{${name}}`));
    for (const [place, name] of names.entries()) {
      if (!isOpen(name)) continue;
      const parents = this.typesAt(prefixOf(name), key);
      // One parent may fill two parameters, as in `/repos/{owner}/{repo}`.
      const deeper = parents.length === 0 && isOpen(names[place + 1]) ? this.typesAt(prefixOf(names[place + 1]), key) : [];
      const id = parents.length + deeper.length === 0
        ? await this.existing(type, hints.parameters[place], filled(prefixOf(name)))
        : (await this.addressOfNew([...parents, ...deeper])).at(deeper.length > 0 ? -2 : -1);
      if (id === undefined) throw new NotTried(`No type makes its {${name}}, and the spec has no example. Give one in samples.`);
      take(name === 'id' ? inputs.id?.path ?? name : name, id);
    }
    for (const { name } of inputs.all.filter((input) => input.required && input.holder === '' && !(input.name in given))) {
      const words = wordsOf(name);
      const other = words.at(-1) === 'id' ? words.slice(0, -1).join('_') : key;
      if (other !== key && this.objects.types.has(other)) take(name, (await this.addressOfNew([other])).at(-1)!);
    }
    const collection = filled(http.create.path.replace(/\/\{id\}\/?$/, ''));
    return { given, updated, choices: {}, borrowed: await this.borrowed(inputs, collection) };
  }

  /** The types whose objects are at `prefix` and an ID. A parent at the top may be under another prefix than its children. */
  private typesAt(prefix: string, child: string): string[] {
    const wanted = outline(`${prefix}{}`);
    const paths = [...this.objects.types.values()].filter(({ key, http }) => key !== child && !http.singleton)
      .map(({ key, http }) => ({ key, path: outline((http.read ?? http.delete)?.path ?? '') }));
    const end = wanted.split('/').slice(-2).join('/');
    const alike = paths.filter(({ path }) => path.endsWith(`/${end}`) && [path, wanted].every((each) => each.split('{}').length === 2));
    const same = paths.filter(({ path }) => path === wanted);
    return (same.length > 0 || alike.length > 1 ? same : alike).map(({ key }) => key);
  }

  /** The values in the path of a new object of the first of these types that can make one. */
  private async addressOfNew(keys: readonly string[]): Promise<string[]> {
    for (const key of keys) {
      const made = await (await this.try(key)).parent?.();
      if (!made?.record) continue;
      const { http } = made.type;
      const address = new Addresses(http).of(made.record.id, made.desired);
      return [...parametersIn((http.read ?? http.delete)?.path ?? '').filter((name) => name !== 'id'), 'id'].map((name) => address[name]);
    }
    throw new NotTried(`It needs a ${keys.join(' or ')}, and none could be made. Mend that type, or name one in samples.`);
  }

  /** A parent that no type can make, such as an account. Only an object with a unique name is put into it. */
  private async existing(type: OpenType, parameter: Record<string, unknown>, collection: string): Promise<string | undefined> {
    const body = await this.objects.get(type, collection.replace(/\/$/, ''));
    const [item] = [body, ...partsIn(body).map(([, part]) => part)].find(Array.isArray) as Json[] | undefined ?? [];
    const id = isJsonObject(item) ? idText(item[String(parameter.name)] ?? item.id ?? item.name) : undefined;
    return id ?? (listed(parameter) ?? stated(parameter)).map(String).at(0);
  }

  /** The short words that other objects have, for inputs whose choices the spec does not list. */
  private async borrowed({ type, all }: Inputs, collection: string): Promise<Recipe['borrowed']> {
    const wanted = all.filter(({ holder, name, shape }) =>
      holder === '' && shape.kind === 'string' && !shape.keywords.enum
      && /^(type|kind|algorithm|engine|class)$/.test(wordsOf(name).at(-1) ?? ''));
    const body = wanted.length > 0 ? await this.objects.get(type, collection) : undefined;
    const items = [body, ...partsIn(body).map(([, part]) => part)].flat().filter(isJsonObject);
    return Object.fromEntries(wanted.map(({ name }) => [name, [...new Set(items.map((item) => item[name]).filter(isScalar))]]));
  }
}

function samplesOf({ shape }: OpenType, samples: unknown): JsonObject[] {
  const all = [fromPlain(samples ?? [])].flat();
  if (all.length > 2 || !all.every(isJsonObject)) {
    throw new Error('samples must be an object, or a list of one to create and one to update to.');
  }
  const [stray] = all.flatMap((sample) => droppedPaths(shape, sample, undefined));
  if (stray) throw new Error(`samples has ${stray}, which is not a property that can be set. Write the names as the API does.`);
  return all;
}
