import * as fs from 'node:fs';
import * as path from 'node:path';
import { buildInto, runCli } from './builds';
import { GITHUB_SPEC } from './discover';
import { median, ratio } from './report';
import { startServer } from './server';
import { measureRun } from './usage';
import { Workspace, WorkspaceOptions } from '../testing';

const ROUNDS = 7;
const LABELS = '/repos/{owner}/{repo}/labels';

/** Plans one GitHub label, on a loopback server, with a provider that has all of GitHub's types and with one that has only labels. */
export async function manyTypes(home: string, options: WorkspaceOptions): Promise<string[][]> {
  const server = await startServer(fs.mkdtempSync(path.join(home, 'labels-')));
  const workspaces: Workspace[] = [];
  try {
    for (const namespace of ['all', 'one']) {
      const source = `example.com/${namespace}/github`;
      const directory = path.join(home, namespace);
      runCli(home, 'new', directory, '--source', source, '--openapi', GITHUB_SPEC);
      const types = path.join(directory, 'types.ts');
      fs.appendFileSync(types, `
        for (const [name, { path }] of Object.entries(types)) {
          if (path === '${LABELS}') types.bench_label = types[name];
          if (path === '${LABELS}' || ${namespace === 'one'}) delete types[name];
        }`);
      buildInto(home, directory);

      const workspace = new Workspace(options);
      workspaces.push(workspace);
      workspace.hcl(configuration(source, server.url, namespace));
      await workspace.apply();
    }
    const times: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, workspace] of workspaces.entries()) {
        times[index].push((await measureRun(workspace, ['plan', '-detailed-exitcode'])).seconds * 1000);
      }
    }
    return [['Plan of 1 object with all of GitHub\'s types, against one type', ratio(median(times[0]), median(times[1]), 'ms'), '2']];
  } finally {
    server.stop();
    await Promise.all(workspaces.map((workspace) => workspace.dispose()));
  }
}

function configuration(source: string, url: string, name: string): string {
  return `
    terraform {
      required_providers {
        github = { source = "${source}" }
      }
    }
    provider "github" {
      base_url = "${url}"
      token    = "not-a-real-token"
    }
    resource "github_bench_label" "one" {
      owner = "acme"
      repo  = "site"
      name  = "${name}"
      color = "ff0000"
    }`;
}
