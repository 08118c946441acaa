import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Workspace } from 'cdktf-stateful/testing';
import { FIXTURES } from './fixture-files';
import { defineStack } from '../fixtures/constructs/stack';
import { installProvider, workspace } from '../support';

/** A workspace with the configuration in fixtures/constructs or fixtures/hcl, and no state. */
export function openSmallStack(name: 'constructs' | 'hcl'): Workspace {
  const app = workspace();
  fs.cpSync(path.join(FIXTURES, name), app.directory, { recursive: true });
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
