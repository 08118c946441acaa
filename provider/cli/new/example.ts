import { parametersIn } from '../../settings/rest/spec';
import { DiscoveredType } from '../../schema/discovery';
import { loadDocuments } from '../../schema/load-documents';
import { shapeOf } from '../../schema/build-shape';
import { Property } from '../../schema/shape';
import { connectionProperties, variableOf } from '../../sdk/runtime/openapi/connection';
import { isMandatory } from '../../resources/typed/schema';

const VARIABLE_TYPES: Partial<Record<Property['shape']['kind'], string>> = { string: 'string', number: 'number', boolean: 'bool' };

/** A provider block, and a resource of a simple type. The spec does not say which values make sense, so those are variables. */
export function exampleOf(name: string, spec: string, types: readonly DiscoveredType[], baseUrl: string | undefined): string {
  const documents = loadDocuments(__dirname);
  const properties = connectionProperties(name, { security: documents.readSecurity(spec), allowsAnonymous: false });
  const credentials = Object.keys(properties).filter((argument) => properties[argument].format === 'password');
  const provider = `provider "${name}" {
  # ${baseUrl ? 'For another server, set' : 'Set'} base_url here, or the variable ${variableOf(name, 'base_url')}.
  # Credentials can come from variables too: ${credentials.map((argument) => variableOf(name, argument)).join(', ')}.
}
`;
  const rank = ({ selection, limits }: DiscoveredType): number =>
    limits.length * 100 + (selection.update_operation === 'none' ? 50 : 0) + parametersIn(selection.path).length * 10
    + selection.path.split('/').length;
  for (const type of [...types].sort((first, second) => rank(first) - rank(second))) {
    const shape = shapeOf(documents.readOpenApi(spec, type.selection).schema);
    const needed = shape.properties.filter((each) => isMandatory(each) && !each.readOnly);
    if (needed.length > 0 && needed.every((each) => VARIABLE_TYPES[each.shape.kind])) {
      return provider + resourceOf(name, type.name, needed);
    }
  }
  return provider;
}

function resourceOf(providerName: string, type: string, needed: readonly Property[]): string {
  const width = Math.max(...needed.map(({ attribute }) => attribute.length));
  return [
    ...needed.map(({ attribute, shape, writeOnly }) => [
      `\nvariable "${type}_${attribute}" {`,
      ...writeOnly ? [`  type      = ${VARIABLE_TYPES[shape.kind]}`, '  sensitive = true'] : [`  type = ${VARIABLE_TYPES[shape.kind]}`],
      '}',
    ].join('\n')),
    `\nresource "${providerName}_${type}" "example" {`,
    ...needed.map(({ attribute }) => `  ${attribute.padEnd(width)} = var.${type}_${attribute}`),
    '}\n',
  ].join('\n');
}
