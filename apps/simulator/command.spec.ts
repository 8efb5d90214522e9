import { expect, it, onTestFinished, vi } from 'vitest';
import { defaultQuirks, simulatorCommand } from './index.js';

const run = (...flags: string[]) =>
  simulatorCommand()
    .exitOverride()
    .configureOutput({ writeErr: () => {} })
    .parseAsync(['--api-port=0', '--lan-port=0', ...flags], { from: 'user' });

it('serves a gateway with sample guests and the quirks asked for, until it is interrupted', async () => {
  const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => printed.mockRestore());
  const running = run('--no-tls', '--api-password=pw', '--quirk=capitalisedKeys', '--quirk=pmsNameForm=SURNAME, First');
  const api = await vi.waitUntil(() => /API +(\S+)/.exec(printed.mock.calls.join())?.[1], 30_000);

  const reply = await fetch(`${api}/api/?op=pms_guest_status&api_password=pw&room_no=101`);
  expect(await reply.text()).toMatch(/^Op = .*guest_name = SAMPLE, Sam/s);
  process.emit('SIGINT');
  await running;
  await expect(fetch(api)).rejects.toThrow();
});

it.each([
  ['--api-port=70000', 'A port is a number'],
  ['--success-url=hotel', 'starts with http'],
  ['--quirk=nonsense', 'nonsense'],
  ['--quirk=volumeUpdate=doubles', '"sets"|"adds"'],
  ['--time-zone=Mars/Olympus', 'Unknown time zone'],
])('%s is refused with its cause', async (flag, cause) => {
  await expect(run(flag)).rejects.toThrow(cause);
});

it('the help explains every quirk, and lists its values', () => {
  let help = '';
  simulatorCommand()
    .configureOutput({ writeOut: (text) => (help += text) })
    .outputHelp();
  expect(Object.keys(defaultQuirks).filter((name) => !new RegExp(` ${name}=.*\\n {6}\\w`).test(help))).toEqual([]);
  expect(help).toContain('(sets | adds)');
  expect(help).toContain('(90 | 98)');
});
