import { refuse } from './choice';
import { Draft } from './draft';
import { refuseUnsettled } from './marks';
import { membersOf } from './merge';
import { withOverrides } from './overrides';
import { requestOf } from './request';
import { Operation } from './spec';
import { HttpOperations, OpenApiType } from '../../settings/rest/spec';
import { HttpEdits, PRESENCE } from '../../settings/rest/edits';
import { formatPath } from '../../core/paths';
import { wordsOf } from '../../core/spelling';
import { JsonSchema } from '../../settings/types';
import { flatten } from '../../schema/flatten';

type Properties = Record<string, JsonSchema>;

const NAMING = /^(id|name|login|username|slug|key|handle)$/;

/** Adds what the spec and the user's overrides say about changing an object. */
export function withEdits(draft: Draft, type: OpenApiType): OpenApiType {
  const { overrides } = draft.selection;
  const inferred = withRepeats(withFlagNames(draft, type.schema.properties as Properties), type.http);
  const { schema, http } = withOverrides({ ...type, schema: { ...type.schema, properties: inferred } }, overrides);
  refuseUnsettled(schema);
  const { needs, unreadable } = updateNeeds(draft, schema.properties as Properties, http);
  const updateOnly = http.update?.fields?.filter((name) => !http.create.fields?.includes(name) && !inferred[name]?.['x-replace']);
  const conditions = conditionsOf(draft);
  return {
    ...type,
    schema: {
      ...schema,
      ...http.movable && { 'x-id-from': http.movable.map((part) => (part === 'id' ? idPropertyOf(http) : part)) },
      ...unreadable.length > 0 && { 'x-update': { needs: unreadable, only: updateOnly } },
    },
    http: {
      ...http,
      ...Object.keys(needs).length > 0 && { update_needs: needs },
      ...Object.keys(conditions).length > 0 && { if_match: conditions },
      ...Object.fromEntries(Object.entries(draft.selection).filter(([option, value]) => option in PRESENCE && value !== undefined)),
    },
  };
}

function idPropertyOf({ id_property: name = 'id', id_alias: alias }: HttpOperations): string {
  return name === 'id' ? alias ?? name : name;
}

/** Matches a request's flag `admin` with the response's `is_admin`, and the reverse. */
function withFlagNames({ spec, bodies }: Draft, properties: Properties): Properties {
  const stem = (name: string): string => wordsOf(name).join('_').replace(/^is_/, '');
  const isFlag = (name: string): boolean => [properties[name]?.type].flat().includes('boolean');
  const sent = { ...bodies.update.properties, ...bodies.create.properties };
  const outputs = Object.keys(bodies.read).filter((name) => isFlag(name) && properties[name].readOnly);
  return Object.fromEntries(Object.entries(properties).map(([name, { writeOnly, ...rest }]) => {
    const isUnread = writeOnly && isFlag(name) && Object.hasOwn(sent, name) && !Object.hasOwn(bodies.read, name)
      && flatten(sent[name], spec.root).keywords.writeOnly !== true;
    const twins = isUnread ? outputs.filter((other) => stem(other) === stem(name)) : [];
    // It stays sensitive, as Terraform plans an update when an attribute in state stops being so.
    return [name, twins.length === 1 ? { ...rest, 'format': 'password', 'x-read-as': formatPath(twins) } : properties[name]];
  }));
}

/**
 * Marks each output that is named like a property which cannot change, such as `repo_name` and `repo`. A plan keeps such an output known
 * only if the two values are also equal.
 */
function withRepeats(properties: Properties, http: HttpOperations): Properties {
  const own = idPropertyOf(http);
  const fixed = Object.keys(properties).filter((name) => name !== 'id' && (name === own || properties[name]['x-replace']));
  const areAlike = (output: string, source: string): boolean => {
    const [left, right] = [output, source].map((name) => wordsOf(name).join(''));
    const isName = NAMING.test(left) && (source === own || NAMING.test(right) || right.endsWith(left));
    return isName || left.replace(/(name|id)$/, '') === right.replace(/^parent|(name|id)$/g, '');
  };
  return Object.fromEntries(Object.entries(properties).map(([name, property]) => {
    if (name === 'id' || !property.readOnly) return [name, property];
    if (name === own || name === http.id_alias) return [name, { ...property, 'x-stable': true }];
    const sources = [...fixed.filter((source) => areAlike(name, source)), ...own === 'id' && isIdName(name) ? ['id'] : []];
    return [name, sources.length > 0 ? { ...property, 'x-repeats': sources } : property];
  }));
}

function isIdName(name: string): boolean {
  return /^(id|uuid|uid)$/.test(wordsOf(name).at(-1) ?? '');
}

/** The fields that update requires, and those of them that only the user can give. */
function updateNeeds(draft: Draft, properties: Properties, http: HttpOperations): { needs: Record<string, string>; unreadable: string[] } {
  const { spec, found, bodies: { create, update, read } } = draft;
  if (!found.update || !http.update || update.body_format) return { needs: {}, unreadable: [] };
  const outer = membersOf(requestOf(spec, found.update)?.schema, spec.root);
  const declared = (update.key === undefined ? outer : membersOf(outer.properties[update.key], spec.root)).properties;
  const named = (field: string): string => (field === 'id' ? http.id_alias ?? field : field);
  // In a schema that create shares, a read-only property is required only of responses.
  const fields = [...new Set(update.required)].filter((field) => Object.hasOwn(declared, field) && Object.hasOwn(properties, named(field))
    && (Object.hasOwn(update.properties, field) || !create.required.includes(field)));
  for (const field of draft.selection.update_needs ?? []) {
    if (!Object.hasOwn(properties, named(field))) {
      refuse(`updateNeeds (update_needs) has "${field}", which is not a property`, 'Correct the name, or add the property to outputs.');
    }
    if (!fields.includes(field)) fields.push(field);
  }
  const pathOf = (field: string): string | undefined => {
    const { 'x-read-as': readAs = formatPath([field]), 'x-expands': members, items } = properties[named(field)];
    if (!Array.isArray(members)) return String(readAs);
    return members.length === 1 && items === undefined ? `${String(readAs)}.${String(members[0])}` : undefined;
  };
  const isUnreadable = (field: string): boolean => {
    const { readOnly, writeOnly } = properties[named(field)];
    const isHidden = writeOnly === true || pathOf(field) === undefined;
    return !readOnly && field !== (http.id_property ?? 'id') && (isHidden || (!found.read && Object.keys(read).length === 0));
  };
  return {
    needs: Object.fromEntries(fields.map((field) => [field, pathOf(field) ?? formatPath([field])])),
    unreadable: fields.filter((field) => isUnreadable(field) && !draft.required.includes(field)).map(named),
  };
}

function conditionsOf({ spec, found }: Draft): NonNullable<HttpEdits['if_match']> {
  const responses = Object.values(spec.resolve(found.read?.definition.responses));
  const givesTag = responses.some((response) => Object.keys(spec.resolve(spec.resolve(response).headers)).some((it) => /^etag$/i.test(it)));
  const takesTag = (operation: Operation | undefined): boolean =>
    operation !== undefined && spec.parameters(operation, 'header').some(({ name }) => /^if-match$/i.test(String(name)));
  return {
    ...found.update && (givesTag || takesTag(found.update)) && { update: takesTag(found.update) ? 'declared' : 'offered' },
    ...takesTag(found.delete) && { delete: 'declared' },
  };
}
