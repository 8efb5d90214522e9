import { execFile } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { packageFile } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';

const foyer = useFoyer();

function gateway(...args: string[]) {
  const command = [packageFile('dist/apps/cli/main.js'), 'gateway', ...args];
  return new Promise<{ code: unknown; output: string }>((resolve) =>
    execFile(process.execPath, command, { env: foyer.environment }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    ),
  );
}

describe('foyer gateway', () => {
  it('check exits with 1 and a remedy until the fault is mended', async () => {
    const hotel = await foyer.addHotel();
    await foyer.addPlan({ gatewayPlan: 'Gold' });
    const failed = await gateway('check', hotel.slug);
    expect(failed).toEqual({ code: 1, output: expect.stringMatching(/FAILED .*no plan "Gold".*\n +To mend: /) });

    hotel.gateway.addPlan({ name: 'Gold' });
    expect((await gateway('check', hotel.slug)).code).toBe(0);
  });

  it('call prints a reply without its secrets, and a refusal with its code', async () => {
    const hotel = await foyer.addHotel();
    const { device, mac } = hotel.guest();
    const { output } = await gateway('call', hotel.slug, 'sid_get', `sid=${device.sid()}`);
    expect(output).toContain(`client_mac = ${mac}`);
    expect(output).not.toMatch(/the-api-password|the-login-secret/);
    expect(await gateway('call', hotel.slug, 'sid_get', 'sid=unknown')).toEqual({
      code: 1,
      output: expect.stringContaining('code 105'),
    });
  });
});
