import { Operation, Spec } from './spec';
import { bareName, Paging, PagingOption } from '../../settings/rest/lists';
import { JsonSchema } from '../../settings/types';
import { flatten } from '../../schema/flatten';

const NAMES = {
  cursor: /^((page|next|start)?cursor|(page|next|nextpage|continuation|pagination|skip)?token|continue|continuation|marker|(page)?after)$/,
  after: /^(startingafter|afterid|sinceid)$/,
  page: /^(page(number|num|no|index)?|currentpage)$/,
  offset: /^((page)?offset|skip(count)?|startat|(start|first)(index|position|result|row|record))$/,
};
/** These also name a time or a page's size, so they count as an offset only as a number beside a size. */
const OFFSET_BESIDE_SIZE = /^(first|start|from)$/;
const LIMIT = /^(limit|(items|results)?perpage|page(size|limit|len)|size|max(results|items|count|records)?|top|take|count|rows)$/;

/** How a list gives its later pages: as the option says, or else as the names of its parameters suggest. */
export function pagingOf(spec: Spec, list: Operation, option: PagingOption | undefined): Paging {
  const parameters = new Map(spec.parameters(list, 'query')
    .map((parameter) => [String(parameter.name), flatten(parameter.schema ?? parameter, spec.root).keywords]));
  const { first, ...names } = option ?? recognised(parameters);
  const defaultOf = (name: string | undefined): string | undefined => /^\d+$/.exec(String(parameters.get(name ?? '')?.default))?.[0];
  return { ...names, first_page: first?.toString() ?? defaultOf(names.page ?? names.offset), size: defaultOf(names.limit) };
}

function recognised(parameters: ReadonlyMap<string, JsonSchema>): PagingOption {
  const find = (pattern: RegExp): string | undefined => [...parameters.keys()].find((name) => pattern.test(bareName(name)));
  const named = Object.entries(NAMES).map(([role, pattern]) => [role, find(pattern)]);
  const [limit, start] = [LIMIT, OFFSET_BESIDE_SIZE].map(find);
  const isNumber = [parameters.get(start ?? '')?.type ?? 'integer'].flat().some((type) => type === 'integer' || type === 'number');
  const isOffset = limit !== undefined && isNumber && named.every(([, name]) => name === undefined);
  return { ...Object.fromEntries(named), ...isOffset && { offset: start }, limit };
}
