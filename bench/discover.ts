import * as assert from 'node:assert';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { startGitea } from '../test/acceptance/support/gitea';
import { Workspace, WorkspaceOptions } from '../testing';

const ROOT = path.join(__dirname, '..');
const CLI = path.join(ROOT, 'lib/bin/cli.js');
export const GITHUB_SPEC = path.join(ROOT, '.tools/github-spec/node_modules/@octokit/openapi/generated/api.github.com.json');
const REPORT_MEMORY = 'process.on("exit", () => console.error(`Peak: ${process.resourceUsage().maxRSS}`));';
const CONFIGURATION = `terraform {
  required_providers {
    stateful = { source = "terraform.local/cdktf-stateful/stateful" }
  }
}
`;

/** Rows of the report: how much of Gitea's and GitHub's specs `discover` covers, and at what cost. */
export async function discover(options: WorkspaceOptions): Promise<string[][]> {
  const gitea = await startGitea(path.join(ROOT, '.tools/gitea/bin/gitea'));
  await gitea.stop();
  return [...await measure('Gitea', gitea.spec, options), ...await measure('GitHub', fs.readFileSync(GITHUB_SPEC, 'utf8'), options)];
}

async function measure(api: string, spec: string, options: WorkspaceOptions): Promise<string[][]> {
  const workspace = new Workspace({ ...options, files: { 'spec.json': spec, 'memory.cjs': REPORT_MEMORY } });
  const node = (...args: string[]): { stdout: string; stderr: string } => {
    const env = { ...process.env, ...workspace.env };
    const result = spawnSync(process.execPath, args, { cwd: workspace.directory, env, encoding: 'utf8' });
    assert.strictEqual(result.status, 0, result.stderr);
    return result;
  };
  try {
    const start = performance.now();
    const { stdout, stderr } = node('-r', './memory.cjs', CLI, 'discover', 'spec.json');
    const seconds = (performance.now() - start) / 1000;
    const [types, covered, paths, kilobytes] = /^Types: (\d+)\D+(\d+)\D+(\d+)[^]*^Peak: (\d+)/m.exec(stderr)?.slice(1).map(Number) ?? [];
    const limited = new Set(stderr.match(/^Type \w+: It has no/gm)).size;

    // A type counts only if Terraform can load it.
    const enabled = stdout.replace(/^ {2}# (?= *[\w<]+:( |$))/gm, '  ');
    workspace.write('stateful.types.yaml', enabled);
    workspace.hcl(CONFIGURATION);
    node(CLI, 'install');
    await workspace.run(['version']);
    const loadStart = performance.now();
    const schemas = (await workspace.runToSuccess(['providers', 'schema', '-json'])).stdout;
    const loadSeconds = (performance.now() - loadStart) / 1000;
    const loaded = [...enabled.matchAll(/^ {2}(\w+):$/gm)].filter(([, name]) => schemas.includes(`"stateful_${name}":`));
    assert.strictEqual(loaded.length, types, `${api}: Terraform lacks some of the types`);

    return [
      [`\`discover\`, ${api}: paths covered`, `${covered} of ${paths} (${Math.floor(covered / paths * 100)}%)`, '75%'],
      [`\`discover\`, ${api}: types`, `${types}, of which ${limited} lack read or delete`, ''],
      [`\`discover\`, ${api}: time and memory`, `${seconds.toFixed(1)} s, ${Math.round(kilobytes / 1024)} MB`, '10 s, 1 GB'],
      [`\`terraform providers schema\` with all of ${api}'s types`, `${loadSeconds.toFixed(1)} s`, ''],
    ];
  } finally {
    await workspace.dispose();
  }
}
