import { connect } from 'node:net';

export type Reply = string | null | Error | Reply[];

export interface Login {
  host: string;
  port: number;
  username: string;
  password: string;
}

/** Speaks RESP2 without TLS. Each word is sent with its length, so no value can become another word or command. */
export class Valkey {
  constructor(readonly login: Login) {}

  async call<T extends Reply>(signal: AbortSignal, ...words: string[]): Promise<T> {
    const { host, port, username, password } = this.login;
    const socket = connect({ host, port, signal });
    socket.write([['AUTH', username, password], words, ['QUIT']].map(encode).join(''));
    const [login, reply] = decode(Buffer.concat(await socket.toArray()));
    for (const each of [login, reply]) if (each instanceof Error) throw each;
    if (reply === undefined) throw new Error('The server closed the connection before it answered.');
    return reply as T;
  }
}

const encode = (words: string[]) => `*${words.length}\r\n${words.map((word) => `$${Buffer.byteLength(word)}\r\n${word}\r\n`).join('')}`;

function decode(bytes: Buffer): Reply[] {
  let at = 0;
  const take = (end: number): string => {
    if (end < 0 || end + 2 > bytes.length) throw new Error('The server\'s answer is incomplete.');
    const text = bytes.toString('utf8', at, end);
    at = end + 2;
    return text;
  };
  const next = (): Reply => {
    const line = take(bytes.indexOf('\r\n', at));
    const [type, rest] = [line[0], line.slice(1)];
    if (type === '-') return new Error(rest);
    if (type !== '$' && type !== '*') return rest;
    if (rest === '-1') return null;
    return type === '$' ? take(at + Number(rest)) : Array.from({ length: Number(rest) }, next);
  };
  const replies = [];
  while (at < bytes.length) replies.push(next());
  return replies;
}

/** RESP2 gives a map as a list of names and values. */
export function fields<T>(list: Reply[]): T {
  return Object.fromEntries(list.flatMap((name, index) => (index % 2 === 0 ? [[name, list[index + 1]]] : [])));
}
