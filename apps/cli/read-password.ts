import { createInterface } from 'node:readline';
import { Invalid } from '#libs/problems';

/** The first line of standard input. At a terminal it is asked for twice, and not shown. */
export async function readPassword(): Promise<string | undefined> {
  const terminal = process.stdin.isTTY ?? false;
  // With no output to write to, readline echoes nothing.
  const reader = createInterface({ input: process.stdin, terminal, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string | undefined> => {
    if (terminal) process.stderr.write(prompt);
    const line = await lines.next();
    if (terminal) process.stderr.write('\n');
    return line.done ? undefined : line.value.replace(/^\uFEFF/, '');
  };
  try {
    const password = await ask('Password: ');
    if (terminal && password !== undefined && password !== (await ask('Once more: '))) {
      throw new Invalid({ password: 'The two differ.' });
    }
    return password;
  } finally {
    reader.close();
  }
}
