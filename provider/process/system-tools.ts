/** The environment for `sh`, `ps`, `cat` and `mkfifo`: no secrets, and output that is the same for every user. */
export function toolEnvironment(): Record<string, string> {
  return { PATH: ['/usr/bin', '/bin', process.env.PATH].filter(Boolean).join(':'), LC_ALL: 'C', TZ: 'UTC' };
}
