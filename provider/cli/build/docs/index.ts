import * as fs from 'node:fs';
import * as path from 'node:path';
import { exampleOf } from './example';
import { identityMarkdown, schemaMarkdown, typeText } from './schema';
import { KINDS, providerSubject, Subject, subjectsOf } from './subjects';
import { Fields, renderTemplate } from './template';
import { fenced, templateFunctions } from './template-functions';
import type { ProviderDefinition } from '../../../sdk/provider';
import type { ProviderDescription } from '../../../sdk/runtime/describe';
import { OutputFile } from '../output';

interface Page {
  /** Such as `resources/note`. */
  readonly name: string;
  /** The names that its template may have, without extensions. The first wins. */
  readonly templates: readonly string[];
  /** What its template gets. */
  readonly fields: Fields;
  /** The page if it has no template. */
  text(): string;
}

const PAGE_EXTENSION = /(\.html)?\.(md|markdown)(\.tmpl)?$/;
const DIRECTORIES = [...Object.keys(KINDS), 'functions'];

/** The directory that holds `examples` and `templates`: the entry's own, or else that of its package. */
export function docsRoot(entry: string): string {
  const own = path.dirname(path.resolve(entry));
  const has = (directory: string, name: string): boolean => fs.existsSync(path.join(directory, name));
  if (has(own, 'examples') || has(own, 'templates')) return own;
  for (let directory = own; directory !== path.dirname(directory); directory = path.dirname(directory)) {
    if (has(directory, 'package.json')) return directory;
  }
  return own;
}

/** A page for the provider and for each thing in it, in the layout that registries show, with the author's files from `root`. */
export function docsOf(definition: ProviderDefinition, described: ProviderDescription, root: string): OutputFile[] {
  const writer = new PageWriter(described, root);
  const index = writer.index(providerSubject(definition, described));
  const pages = [
    index,
    ...subjectsOf(definition, described).map(({ kind, key, subject }) => writer.block(kind, key, subject)),
    ...Object.keys(described.functions).map((key) => writer.function(key)),
  ];
  const functions = templateFunctions(root);
  const contentOf = (file: string, fields: Fields): Buffer => {
    const source = fs.readFileSync(path.join(root, 'templates', file));
    return file.endsWith('.tmpl') ? Buffer.from(renderTemplate(`templates/${file}`, source.toString(), fields, functions)) : source;
  };

  const files = filesIn(path.join(root, 'templates'));
  const byName = new Map(files.filter((file) => PAGE_EXTENSION.test(file)).map((file) => [file.replace(PAGE_EXTENSION, ''), file]));
  const known = new Set(pages.flatMap(({ templates }) => templates));
  const others = files.filter((file) => !known.has(file.replace(PAGE_EXTENSION, '')));
  const stray = others.find((file) => file.endsWith('.tmpl') && DIRECTORIES.some((directory) => file.startsWith(`${directory}/`)));
  if (stray) throw new Error(`templates/${stray} is for something that the provider does not have. Rename the file, or remove it.`);
  return [
    ...pages.map(({ name, templates, fields, text }) => {
      const template = templates.map((each) => byName.get(each)).find(Boolean);
      return { name: `docs/${name}.md`, content: template ? contentOf(template, fields) : Buffer.from(text()) };
    }),
    // A project may keep the templates of its own code here too, and those must not be published.
    ...others.filter((file) => [...DIRECTORIES, 'guides'].some((directory) => file.startsWith(`${directory}/`)))
      .map((file) => ({ name: `docs/${file.replace(/\.tmpl$/, '')}`, content: contentOf(file, index.fields) })),
  ];
}

/** The `terraform` block with which a configuration requires the provider. */
export function requirementOf({ name, source, version }: Pick<ProviderDescription, 'name' | 'source' | 'version'>): string {
  return `terraform {
  required_providers {
    ${name} = {
      source  = "${source}"
      version = "${version}"
    }
  }
}`;
}

/** At any depth, with forward slashes, and without hidden files. */
function filesIn(directory: string): string[] {
  if (!fs.statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  return fs.readdirSync(directory).filter((name) => !name.startsWith('.')).sort().flatMap((name) => {
    const file = path.join(directory, name);
    return fs.statSync(file).isDirectory() ? filesIn(file).map((inner) => `${name}/${inner}`) : [name];
  });
}

class PageWriter {
  public constructor(private readonly described: ProviderDescription, private readonly root: string) {}

  public index(subject: Subject): Page {
    const { name, schema: { description } } = subject;
    const examples = this.examples('provider', 'provider');
    const fields = { ...this.fields(description, examples), SchemaMarkdown: schemaMarkdown(subject) };
    const text = (): string => pageText(`${name} Provider`, description, [
      fenced('terraform', requirementOf(this.described)), ...this.usage(examples, exampleOf(subject, name)), fields.SchemaMarkdown,
    ]);
    return { name: 'index', templates: ['index'], fields, text };
  }

  public block(kind: keyof typeof KINDS, key: string, subject: Subject): Page {
    const { name, idForm, schema: { description, deprecation } } = subject;
    const { title, example } = KINDS[kind];
    const examples = this.examples(`${kind}/${name}`, example, kind === 'list-resources' ? '.tfquery.hcl' : '.tf');
    const [command, byId, byIdentity] = ['import.sh', 'import-by-string-id.tf', 'import-by-identity.tf']
      .map((file) => `examples/${kind}/${name}/${file}`).map((file) => (fs.existsSync(path.join(this.root, file)) ? file : ''));
    const fields = {
      ...this.fields(description, examples),
      Name: name,
      Type: title,
      SchemaMarkdown: schemaMarkdown(subject),
      HasImport: command !== '',
      ImportFile: command,
      HasImportIDConfig: byId !== '',
      ImportIDConfigFile: byId,
      HasImportIdentityConfig: byIdentity !== '',
      ImportIdentityConfigFile: byIdentity,
      IdentitySchemaMarkdown: kind === 'resources' ? identityMarkdown(subject.schema) : '',
    };
    const imports = (): string[] => {
      const given = [...[byIdentity, byId].map((file) => this.quoted('terraform', file)), this.quoted('shell', command)].filter(Boolean);
      if (given.length > 0) return ['## Import', ...given, byIdentity && fields.IdentitySchemaMarkdown];
      if (kind !== 'resources' || idForm === undefined) return [];
      return [
        '## Import',
        `Import an object by its ID, which has the form \`${idForm}\`.`,
        fenced('terraform', `import {\n  to = ${name}.example\n  id = "${idForm}"\n}`),
        fenced('shell', `terraform import ${name}.example ${idForm}`),
        fields.IdentitySchemaMarkdown,
      ];
    };
    const text = (): string => pageText(`${name} (${title})`, description, [
      deprecation === undefined ? '' : `~> **Deprecated:** ${deprecation}`,
      ...this.usage(examples, exampleOf(subject, this.described.name)), fields.SchemaMarkdown, ...imports(),
    ]);
    // A type whose own key is this one's full name keeps its template.
    const full = Object.hasOwn(this.described[KINDS[kind].table], `${this.described.name}_${name}`) ? [] : [`${kind}/${name}`];
    return { name: `${kind}/${key}`, templates: [`${kind}/${key}`, ...full, kind], fields, text };
  }

  public function(key: string): Page {
    const { summary, parameters, returns } = this.described.functions[key];
    const examples = this.examples(`functions/${key}`, 'function');
    const call = (each: (parameter: typeof parameters[number]) => string): string =>
      `provider::${this.described.name}::${key}(${parameters.map(each).join(', ')})`;
    const fields = {
      ...this.fields(summary, examples),
      Name: key,
      Type: 'Function',
      Summary: summary,
      FunctionSignatureMarkdown: fenced('text', `${call(({ name, type }) => `${name} ${typeText(type)}`)} ${typeText(returns)}`),
      FunctionArgumentsMarkdown: parameters
        .map(({ name, type, nullable }, index) => `${index + 1}. \`${name}\` (\`${typeText(type)}\`${nullable ? ', nullable' : ''})`)
        .join('\n'),
      HasVariadic: false,
      FunctionVariadicArgumentMarkdown: '',
    };
    const text = (): string => pageText(`${key} (Function)`, summary, [
      ...this.usage(examples, `output "example" {\n  value = ${call(({ name }) => `var.${name}`)}\n}`),
      '## Signature', fields.FunctionSignatureMarkdown, ...parameters.length > 0 ? ['## Arguments', fields.FunctionArgumentsMarkdown] : [],
    ]);
    return { name: `functions/${key}`, templates: [`functions/${key}`, 'functions'], fields, text };
  }

  /** `main` is the file whose name is just the stem and the extension, or empty. It comes first in `all`. */
  private examples(directory: string, stem: string, extension = '.tf'): { main: string; all: string[] } {
    const names = filesIn(path.join(this.root, 'examples', directory))
      .filter((name) => name.startsWith(stem) && name.endsWith(extension) && !name.includes('/'));
    const [main = ''] = names.filter((name) => name === stem + extension).map((name) => `examples/${directory}/${name}`);
    return { main, all: [...new Set([main, ...names.map((name) => `examples/${directory}/${name}`)])].filter(Boolean) };
  }

  private fields(description: string, { main, all }: ReturnType<PageWriter['examples']>): Fields {
    const { name } = this.described;
    return {
      Description: description,
      HasExample: main !== '',
      HasExamples: all.length > 0,
      ExampleFile: main,
      ExampleFiles: all,
      ProviderName: `terraform-provider-${name}`,
      ProviderShortName: name,
      RenderedProviderName: `terraform-provider-${name}`,
    };
  }

  private usage({ all }: ReturnType<PageWriter['examples']>, generated: string): string[] {
    return ['## Example Usage', ...all.length > 0 ? all.map((file) => this.quoted('terraform', file)) : [fenced('terraform', generated)]];
  }

  private quoted(language: string, file: string): string {
    return file && fenced(language, fs.readFileSync(path.join(this.root, file), 'utf8'));
  }
}

function pageText(title: string, description: string, sections: readonly string[]): string {
  // A JSON string is a YAML string too.
  const frontMatter = `---\npage_title: ${JSON.stringify(title)}\ndescription: ${JSON.stringify(description)}\n---`;
  return `${[frontMatter, `# ${title}`, description, ...sections].filter(Boolean).join('\n\n')}\n`;
}
