import { once } from 'node:events';
import type { Server } from 'node:http';
import { Server as HttpsServer } from 'node:https';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';

/** A server whose connections can all be cut at once, those in the middle of a TLS handshake too. */
export class Listener {
  url = '';
  private readonly sockets = new Set<Socket>();

  constructor(
    readonly server: Server,
    accepts: () => boolean = () => true,
  ) {
    // Longer than a client's usual idle time, so that the client closes first and never writes to a closing socket.
    server.keepAliveTimeout = 75_000;
    server.on('connection', (socket: Socket) => {
      if (!accepts()) return void socket.destroy();
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  async open(host: string, port: number): Promise<void> {
    await once(this.server.listen(port, host), 'listening');
    const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
    const scheme = this.server instanceof HttpsServer ? 'https' : 'http';
    const bound = (this.server.address() as AddressInfo).port;
    this.url = `${scheme}://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${bound}`;
  }

  cutConnections(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  async close(): Promise<void> {
    if (!this.server.listening) return;
    const closed = once(this.server.close(), 'close');
    this.cutConnections();
    await closed;
  }
}
