import { get as httpGet, type IncomingMessage } from 'node:http';
import { get as httpsGet, type RequestOptions } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { startSimulator, type Device, type SimulatorOptions } from '../../apps/simulator/index.js';

export type Args = Record<string, string | number>;

/** A simulator with a movable clock, spoken to without Foyer's client, so that its own tests rest on nothing else. */
export async function bareGateway(options: SimulatorOptions = {}) {
  let now = Date.parse('2030-03-01T10:00:00Z');
  const simulator = await startSimulator({ now: () => now, ...options });
  onTestFinished(() => simulator.close());

  async function send(op: string, args: Args = {}, more: RequestOptions = {}) {
    const query = Object.entries({ op, api_password: simulator.apiPassword, ...args });
    const url = `${simulator.apiUrl}/api/?${new URLSearchParams(query.map(([k, v]): [string, string] => [k, String(v)]))}`;
    const get = url.startsWith('https') ? httpsGet : httpGet;
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      get(url, { rejectUnauthorized: false, agent: false, ...more }, resolve).on('error', reject),
    );
    return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
  }

  async function call(op: string, args?: Args): Promise<Record<string, string>> {
    const lines = (await send(op, args)).body.toString().matchAll(/^(\S+?) ?= ?(.*)$/gm);
    return Object.fromEntries([...lines].map(([, key, value]) => [key, value]));
  }

  const code = async (op: string, args?: Args) => Number((await call(op, args)).resultcode);
  return {
    simulator,
    send,
    call,
    code,
    logIn: (device: Device, args?: Args) => code('auth_login', { sid: device.sid(), ...args }),
    passMinutes: (minutes: number) => void (now += minutes * 60_000),
    unixNow: () => now / 1000,
  };
}
