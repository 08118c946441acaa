import * as fs from 'node:fs';
import * as path from 'node:path';

const ROOT = path.join(__dirname, '..');
const MANUAL = fs.readdirSync(path.join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`)
  .filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...MANUAL];
const FENCE = /^```(\w*)\n([^]*?)^```$/gm;

const read = (file: string) => fs.readFileSync(path.resolve(ROOT, file), 'utf8');
const captures = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);
const resolve = (page: string, target: string) => path.resolve(ROOT, target ? path.join(path.dirname(page), target) : page);

function relativeLinks(text: string): string[] {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...captures(prose, /\]\(([^)\s]+)\)/g), ...captures(prose, /href="([^"]+)"/g)].filter((link) => !/^[a-z]+:/.test(link));
}

/** Explicit anchors, and those that GitHub gives headings. */
function anchorsOf(text: string): Set<string> {
  const prose = text.replace(FENCE, '');
  const slug = (heading: string) => heading.toLowerCase().replace(/<[^>]*>|[^\p{L}\p{N} _-]/gu, '').trim().replace(/ /g, '-');
  return new Set([...captures(prose, /^#+ (.*)$/gm).map(slug), ...captures(prose, /<a [^>]*id="([^"]+)"/g)]);
}

test.each(PAGES)('every relative link in %s resolves', (page) => {
  const anchors = new Map<string, Set<string>>();
  const dead = relativeLinks(read(page)).filter((link) => {
    const [target, anchor] = link.split('#');
    const file = resolve(page, target);
    if (!fs.existsSync(file)) return true;
    if (anchor === undefined) return false;
    if (!anchors.has(file)) anchors.set(file, anchorsOf(read(file)));
    return !anchors.get(file)!.has(anchor);
  });
  expect([...new Set(dead)]).toEqual([]);
});

test('the manual\'s index lists every page', () => {
  const listed = relativeLinks(read('docs/README.md')).map((link) => path.posix.join('docs', link));
  expect(MANUAL.filter((page) => page !== 'docs/README.md' && !listed.includes(page))).toEqual([]);
});

/** A block comes from an example when the paragraph before it, or before its run of blocks, links to one and ends in a colon. */
function quotations(page: string): { page: string; example: string; code: string }[] {
  const runs = read(page).matchAll(/^(.*:)\n((?:\n```\w*\n[^]*?^```\n)+)/gm);
  return [...runs].flatMap(([, paragraph, blocks]) => {
    const example = relativeLinks(paragraph).filter((link) => link.includes('examples/')).pop();
    return example ? [...blocks.matchAll(FENCE)].map(([, , code]) => ({ page, example, code })) : [];
  });
}

const QUOTATIONS = PAGES.flatMap(quotations);

test('the README quotes the basic example', () => {
  expect(QUOTATIONS).toContainEqual({ page: 'README.md', example: 'examples/basic/main.ts', code: expect.stringContaining('StatefulMap') });
});

test.each(PAGES.filter((page) => page !== 'docs/reference/api.md'))('all code in %s is quoted from examples', (page) => {
  const quoted = quotations(page).map(({ code }) => code);
  const blocks = [...read(page).matchAll(FENCE)].filter(([, language]) => !['sh', 'console', 'text'].includes(language));
  expect(blocks.map(([, , code]) => code).filter((code) => !quoted.includes(code))).toEqual([]);
});

test('each excerpt in the guide to plans is part of a recorded plan', () => {
  const plans = fs.readdirSync(path.join(ROOT, 'test/acceptance/plans')).filter((name) => name.endsWith('.txt'))
    .map((name) => read(`test/acceptance/plans/${name}`));
  const excerpts = [...read('docs/guides/reading-plans.md').matchAll(FENCE)].map(([, , text]) => text);
  expect(excerpts).not.toEqual([]);
  expect(excerpts.filter((text) => !plans.some((plan) => plan.includes(text)))).toEqual([]);
});

test.each(QUOTATIONS)('code in $page is in $example', ({ page, example, code }) => {
  const source = resolve(page, example);
  const files = fs.statSync(source).isDirectory() ? fs.readdirSync(source).map((name) => path.join(source, name)) : [source];
  expect(files.map(read).join('\n')).toContain(code);
});
