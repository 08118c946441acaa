import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const RELEASE = 'https://github.com/mamba-org/micromamba-releases/releases/download/2.3.3-0';
const PLATFORMS = {
  'linux-x64': 'linux-64',
  'linux-arm64': 'linux-aarch64',
  'darwin-x64': 'osx-64',
  'darwin-arm64': 'osx-arm64',
};

/** The micromamba on the PATH, or else one downloaded into `directory` from its official release. */
export async function findMicromamba(directory) {
  if (spawnSync('micromamba', ['--version']).status === 0) {
    return 'micromamba';
  }
  const program = path.join(directory, 'micromamba');
  if (!fs.existsSync(program)) {
    const content = await downloadVerified(`${RELEASE}/micromamba-${condaPlatform()}`);
    fs.writeFileSync(`${program}.part`, content, { mode: 0o755 });
    fs.renameSync(`${program}.part`, program);
  }
  return program;
}

function condaPlatform() {
  const host = `${process.platform}-${process.arch}`;
  if (!(host in PLATFORMS)) {
    throw new Error(`There is no micromamba download for ${host}. Install micromamba and put it on the PATH.`);
  }
  return PLATFORMS[host];
}

async function downloadVerified(url) {
  console.error(`Downloading ${url}`);
  const [content, checksumFile] = await Promise.all([download(url), download(`${url}.sha256`)]);
  const [expected] = checksumFile.toString().trim().split(/\s+/);
  const actual = createHash('sha256').update(content).digest('hex');
  if (actual !== expected) {
    throw new Error(`${url} has the SHA-256 ${actual}, but its release says ${expected}.`);
  }
  return content;
}

async function download(url) {
  try {
    const response = await fetch(url);
    if (!response.ok) {
      throw new Error(`HTTP ${response.status}`);
    }
    return Buffer.from(await response.arrayBuffer());
  } catch (error) {
    throw new Error(`Cannot download ${url}: ${(error.cause ?? error).message}. Install micromamba and put it on the PATH.`);
  }
}
