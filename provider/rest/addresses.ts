import { idNamed } from './id-in';
import { baseUrlFor } from './base-url';
import { appendQuery } from './parameters';
import { HttpOperation, HttpSpec, parametersIn, PATH_PARAMETER } from '../settings/rest/spec';
import { dict, idText, JsonObject } from '../core/json';
import { writeJson } from '../core/json-write';
import { orElse } from '../core/or-else';
import { HandlerError } from '../handlers/handler';

/** The values of an object's path parameters: its parents, and `id` once that is known. */
export type Address = Readonly<Record<string, string>>;

/** The ID of an object whose path has no parameters. */
const SINGLETON_ID = 'singleton';

function unescaped(part: string): string {
  return part.replace(/%2F|%25/gi, decodeURIComponent);
}

/** Converts between an object's values, its ID in Terraform and its URLs. */
export class Addresses {
  private readonly parents: readonly string[];

  public constructor(private readonly spec: HttpSpec) {
    this.parents = spec.parents ?? [];
  }

  /** Finds an object's address from its ID, its values, or both. Import has only the ID, and a data source may have only values. */
  public of(id: string | undefined, values: JsonObject): Address {
    const parts = id?.split('/') ?? [];
    const names = [...this.parents, 'id'];
    if (this.parents.length > 0 && parts.length === names.length) {
      return dict(names.map((name, index) => [name, unescaped(parts[index])]));
    }
    const { singleton, create, id_property: idProperty = 'id' } = this.spec;
    const own = singleton && !parametersIn(create.path).includes('id') ? this.idWithoutPath(values) : idNamed(values, idProperty);
    const known = id ?? own;
    return dict([...Object.entries(this.parentsIn(values)), ...known === undefined ? [] : [['id', known] as const]]);
  }

  /** A parent that has parents itself may be given by its ID in Terraform, which starts with theirs. */
  public parentsIn(values: JsonObject): Address {
    const found = dict<string>();
    for (const [place, name] of this.parents.entries()) {
      const text = idText(values[name]);
      if (text === undefined) continue;
      const parts = text.split('/').map(unescaped);
      const isWhole = place > 0 && parts.length === place + 1
        && this.parents.slice(0, place).every((outer, index) => found[outer] === parts[index]);
      found[name] = isWhole ? parts[place] : text;
    }
    return found;
  }

  /** Create's path may have parameters that no other has. */
  public parametersIn(values: JsonObject): Address {
    return dict(Object.entries(values).flatMap(([name, value]) => (idText(value) ? [[name, String(value)] as const] : [])));
  }

  public id(address: Address): string {
    if (this.parents.length === 0) return address.id;
    return [...this.parents, 'id'].map((name) => address[name].replace(/[%/]/g, encodeURIComponent)).join('/');
  }

  public url(operation: HttpOperation, address: Address): URL {
    const { path } = operation;
    const [route, query] = path.replace(PATH_PARAMETER, (_, name: string) => this.segment(name, address[name])).split('?');
    const url = baseUrlFor(this.spec, operation);
    url.pathname = url.pathname.replace(/\/+$/, '') + route;
    url.search = [url.search, query].filter(Boolean).join('&');
    appendQuery(url, Object.entries(this.spec.query ?? {}));
    return url;
  }

  /** The object's own ID, if this is the URL of an object. Behind a gateway, a server may not know its own prefix. */
  public idAt(url: URL | undefined): string | undefined {
    const { read, delete: remove, create } = this.spec;
    const template = ((read ?? remove)?.path ?? `${create.path}/{id}`).replace(/\/$/, '');
    const pattern = template.split(PATH_PARAMETER)
      .map((part, index) => (index % 2 === 0 ? part.replace(/[^\w/]/g, '\\$&') : `(${part === 'id' ? '' : '?:'}[^/]+)`));
    const id = url && new RegExp(`${pattern.join('')}/?$`).exec(url.pathname)?.[1];
    return orElse(id, () => id && decodeURIComponent(id));
  }

  /** Some APIs name an object by the end of its path, as in `things/k1`, or by its URL. This gives the `k1` that fills the path. */
  public ownId(name: string): string {
    const { read, delete: remove } = this.spec;
    if (URL.canParse(name) && /^https?:/.test(name)) return this.idAt(new URL(name)) ?? name;
    const parts = name.replace(/^\//, '').split('/');
    const template = (read ?? remove)?.path.replace(/\/$/, '').split('/').slice(-parts.length) ?? [];
    const isName = parts.length > 1 && template.length === parts.length && template.at(-1) === '{id}' && !template.at(-2)?.startsWith('{')
      && template.every((segment, index) => parts[index] !== '' && (segment === parts[index] || /^\{[^{}]+\}$/.test(segment)));
    return isName ? parts[parts.length - 1] : name;
  }

  /** Objects that share one path are identified by the values in the body of their delete request. */
  private idWithoutPath(values: JsonObject): string {
    const { fields, body } = this.spec.delete ?? {};
    if (!fields || body) return SINGLETON_ID;
    return writeJson(fields.map((name) => values[name] ?? null));
  }

  private segment(name: string, value: string | undefined): string {
    if (value === undefined) {
      const form = [...this.parents, 'id'].map((part) => `<${part}>`).join('/');
      throw new HandlerError(`No value is known for the path parameter {${name}}`, { fix: `Write the ID as ${form}.`, final: true });
    }
    // Even when escaped, these values would address the collection or its parent.
    if (/^\.{0,2}$/.test(value)) {
      throw new HandlerError(`The path's {${name}} cannot be "${value}"`, { fix: 'Give it another value.', final: true });
    }
    return encodeURIComponent(value);
  }
}
