import { gunzipSync } from 'node:zlib';
import { findReadJob } from './read-job';
import { TASKS } from './tasks';
import { dict, JsonObject, leafTexts } from '../../../core/json';
import { parseJson } from '../../../core/json-parse';
import { messageOf } from '../../../core/diagnostic';
import { parseMemo } from '../../../engine/memo';
import { Run } from '../../../engine/ownership/run';

const run = Run.ofTerraform();

/** The result of a read that the helper does not run. */
const NOT_READ = JSON.stringify({ real: 'null', gone: 'false' });

/**
 * Does one task, and returns the error message if it fails. For a read, `job` is the query of the `external` data source, or a digest
 * that stands for it. For a provisioner, it is the resource's attributes, compressed and in base64.
 */
export async function perform(task: string, job: string, signal: AbortSignal, print: (text: string) => void): Promise<string | undefined> {
  if (task === 'skip') return void print(NOT_READ);
  try {
    if (!Object.hasOwn(TASKS, task)) throw new Error('This program is part of a synthesized stack. Terraform runs it; you need not.');
    // `external` takes standard output as the result, and keeps all of standard error in memory.
    const live = task !== 'read';
    const text = live ? gunzipSync(Buffer.from(job, 'base64')).toString() : findReadJob(job);
    const log = live ? (chunk: string): void => print(chunk) : (): void => undefined;
    const warn = (summary: string, detail: string): void => log(`Warning: ${summary}\n${detail}\n`);
    const attributes = parseJson(text) as JsonObject;
    // A mocked provider fills `memo` with random text, and Terraform still runs provisioners. There is no job to do then.
    if (typeof attributes.memo === 'string' && !parseMemo(attributes.memo)) return undefined;
    const variables = Object.entries(attributes.provider_environment ?? {}).filter(([, value]) => value !== null);
    const provider = {
      environment: dict(variables.map(([name, value]) => [name, String(value)])),
      sensitive_variables: leafTexts(attributes.provider_sensitive_variables),
    };
    const result = await TASKS[task as keyof typeof TASKS](attributes, { signal, live, log, warn, run, provider });
    if (result) print(result);
    return undefined;
  } catch (error) {
    return `\n${messageOf(error)}\n`;
  }
}
