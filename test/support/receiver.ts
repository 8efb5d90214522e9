import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A webhook's receiver on loopback, for the length of one test. Replace `answer` to make it misbehave. */
export async function startReceiver() {
  const server = createServer(async (request, response) => {
    receiver.requests.push({ headers: request.headers as Record<string, string>, body: await text(request) });
    receiver.answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hooks/a-token`,
    requests: [] as { headers: Record<string, string>; body: string }[],
    answer: (response: ServerResponse): unknown => response.end(),
    close: () => server.close().closeAllConnections(),
  };
  onTestFinished(receiver.close);
  return receiver;
}
