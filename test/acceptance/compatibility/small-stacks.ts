import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Workspace } from 'cdktf-stateful/testing';
import { FIXTURES } from './fixture-files';
import { defineStack } from '../fixtures/release-0.0.0/small-stacks/constructs/stack';
import { installProvider, workspace } from '../support';

/** A workspace with one of the small stacks of the first release, and no state. */
export function openSmallStack(name: 'constructs' | 'hcl'): Workspace {
  const app = workspace();
  fs.cpSync(path.join(FIXTURES, 'release-0.0.0/small-stacks', name), app.directory, { recursive: true });
  fs.mkdirSync(app.path('real'));
  if (name === 'constructs') {
    app.synth(defineStack);
  } else {
    installProvider(app);
    installProvider(app, '--as', 'universe');
    app.hcl(app.read('main.tf'));
  }
  return app;
}
