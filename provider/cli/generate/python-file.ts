import { fixedNames, Kind, OpenApiSource } from './construct-file';
import { Namespace } from './names';
import { PYTHON_INHERITED, pythonMembers } from './python-names';
import { PYTHON_HELPERS, PythonStructs } from './python-structs';
import { bracketed, docstring, PYTHON_HEADER, pythonLiteral, suite } from './python-text';
import { JsonSchema } from '../../settings/types';
import { snakeCase } from '../../schema/names';
import { UsageError } from '../command';

const IMPORTS = `from __future__ import annotations

import builtins
import collections.abc
import typing

import cdktf
import cdktf_stateful as stateful
import constructs`;

const FIRST_PARAMETERS = ['self', 'scope: constructs.Construct', 'id: builtins.str', '*'];

const META_ARGUMENTS = {
  connection: 'typing.Union[cdktf.SSHProvisionerConnection, cdktf.WinrmProvisionerConnection]',
  count: 'typing.Union[builtins.float, cdktf.TerraformCount]',
  depends_on: 'typing.Sequence[cdktf.ITerraformDependable]',
  for_each: 'cdktf.ITerraformIterator',
  lifecycle: 'cdktf.TerraformResourceLifecycle',
  provider: 'cdktf.TerraformProvider',
  provisioners: 'typing.Sequence[typing.Union[cdktf.FileProvisioner, cdktf.LocalExecProvisioner, cdktf.RemoteExecProvisioner]]',
};

/** A Python module with the two constructs of a type. `types` is shared by the files of one run. */
export function pythonFile(kind: Kind, types: Namespace): string {
  const [resource] = fixedNames(kind.name);
  if (['None', 'True', 'False'].includes(resource)) throw new UsageError(`${resource} is a Python keyword. Choose another with --name.`);
  const structs = new PythonStructs(types);
  const { source } = kind;
  const classes = ['schema' in source ? schemaType(kind) : openApiType(kind, source), resourceClass(kind, structs)];
  const constants = 'schema' in source ? [schemaConstant(source.schema)] : [];
  return `${[`${PYTHON_HEADER}\n${IMPORTS}`, PYTHON_HELPERS, ...classes, ...structs.declarations, ...constants].join('\n\n\n')}\n`;
}

function typeClass({ name }: Kind, base: string, parameters: readonly string[], takenBy: string, body: readonly string[]): string {
  const [, , type] = fixedNames(name);
  return suite(`class ${type}(${base}):`, [
    ...docstring([`Defines the Terraform type stateful_${name}. A stack needs one, for all its resources of the type.`]),
    '',
    suite(bracketed('def __init__(', [...FIRST_PARAMETERS, ...parameters, '**options: typing.Any'], ') -> None:'), [
      ...docstring([`The options are those of ${takenBy}, except for type_name.`]),
      ...body,
    ]),
  ]);
}

function schemaType(kind: Kind): string {
  return typeClass(kind, 'stateful.ResourceType', ['handler: stateful.Handler'], 'ResourceType', [
    `super().__init__(scope, id, type_name=${pythonLiteral(kind.name)}, schema=_SCHEMA, handler=handler, **options)`,
  ]);
}

/** As text, because jsii would drop each null from a dictionary. */
function schemaConstant(schema: JsonSchema): string {
  return `${suite('_SCHEMA = (', JSON.stringify(schema, null, 1).split('\n').map(pythonLiteral))}\n)`;
}

/** The construct holds a `ResourceType` rather than being one, because only a static method makes one from a spec. */
function openApiType(kind: Kind, { specFile, props }: OpenApiSource): string {
  const parameters = ['base_url: builtins.str', `spec_file: builtins.str = ${pythonLiteral(specFile)}`];
  const fixed = Object.entries({ typeName: kind.name, ...props }).map(([name, value]) => `${snakeCase(name)}=${optionOf(name, value)}`);
  return typeClass(kind, 'constructs.Construct', parameters, 'ResourceType.from_open_api', [
    'super().__init__(scope, id)',
    bracketed('self.definition = stateful.ResourceType.from_open_api(', [
      'self', '"Default"', 'base_url=base_url', 'spec_file=spec_file', ...fixed, '**options',
    ], ')'),
  ]);
}

function optionOf(name: string, value: unknown): string {
  if (holdsNull(value)) {
    throw new UsageError(`--${snakeCase(name).replaceAll('_', '-')} holds null, which is lost on its way from Python. Use another value.`);
  }
  const struct = (type: string, fields: object): string =>
    `stateful.${type}(${Object.entries(fields).map(([field, item]) => `${snakeCase(field)}=${pythonLiteral(item)}`).join(', ')})`;
  if (name === 'job') return struct('OpenApiJob', value as object);
  if (name === 'paging') return struct('OpenApiPaging', value as object);
  if (name !== 'overrides') return pythonLiteral(value);
  const overrides = Object.entries(value as Record<string, object>);
  return bracketed('{', overrides.map(([path, fields]) => `${pythonLiteral(path)}: ${struct('OpenApiOverride', fields)}`), '}');
}

function holdsNull(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).some(holdsNull));
}

function resourceClass({ name, shape, source }: Kind, structs: PythonStructs): string {
  const [resource, , type, , writeOnly] = fixedNames(name);
  // A write-only value may be given in either of two places, so neither can require it.
  const members = pythonMembers(shape.properties.map((it) => ({ ...it, required: it.required && !it.writeOnly })), PYTHON_INHERITED);
  const { parameters, described, values } = structs.argumentsFor(members, name);
  const secrets = members.filter(({ property }) => property.writeOnly);
  if (secrets.length > 0) structs.declareStruct(writeOnly, secrets, `${name}_write_only`, 'Values that stay out of state and plan files.');
  const secretOptions = secrets.length > 0 && { write_only: writeOnly, write_only_version: 'builtins.str' };
  const options = Object.entries({ ...secretOptions, ...META_ARGUMENTS });
  const optional = options.map(([option, annotation]) => `${option}: typing.Optional[${annotation}] = None`);
  return suite(`class ${resource}(stateful.StatefulResource):`, [
    ...docstring([shape.keywords.description ?? shape.keywords.title]).map((text) => `${text}\n`),
    `TF_RESOURCE_TYPE: typing.ClassVar[builtins.str] = ${pythonLiteral(`stateful_${name}`)}\n`,
    suite(bracketed('def __init__(', [...FIRST_PARAMETERS, `resource_type: ${type}`, ...parameters, ...optional], ') -> None:'), [
      ...docstring([described.join('\n')]),
      suite(`if not builtins.isinstance(resource_type, ${type}):`, [
        `raise builtins.TypeError(f"{scope.node.path}/{id}: resource_type must be a ${type}, from the same stack.")`,
      ]),
      '_desired = _Struct()',
      `_desired._values = ${values}`,
      bracketed('super().__init__(', [
        'scope', 'id', `resource_type=resource_type${'schema' in source ? '' : '.definition'}`, 'desired=_plain(_desired)',
        ...options.map(([option]) => `${option}=${option === 'write_only' ? '_plain(write_only)' : option}`),
      ], ')'),
    ]),
    ...structs.getters(members.filter(({ property }) => !property.writeOnly), name, 'self'),
  ]);
}
