// Stands in for the client of an API. Each note is a JSON file.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

interface Note {
  id: string;
  title: string;
  folder: string;
  size: number;
}

export type Notes = ReturnType<typeof connect>;

export function connect(directory: string) {
  mkdirSync(directory, { recursive: true });
  const fileOf = (id: string) => join(directory, `${encodeURIComponent(id)}.json`);
  const load = (file: string): Note => JSON.parse(readFileSync(file, 'utf8'));
  const put = (id: string, { title, folder }: Pick<Note, 'title' | 'folder'>): Note => {
    const note = { id, title, folder, size: title.length };
    writeFileSync(fileOf(id), JSON.stringify(note));
    return note;
  };
  return {
    add: (note: Pick<Note, 'title' | 'folder'>) => put(randomUUID(), note),
    get: (id: string) => (existsSync(fileOf(id)) ? load(fileOf(id)) : null),
    put,
    remove: (id: string) => rmSync(fileOf(id), { force: true }),
    all: () => readdirSync(directory).map((name) => load(join(directory, name))),
  };
}
