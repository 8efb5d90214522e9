import supertest from 'supertest';

/** The REST API as an integrator's script meets it. Each verb returns Supertest's request. */
export function apiClient(url: string, key: string) {
  const call = (verb: 'get' | 'post' | 'put' | 'patch' | 'delete') => (path: string, body?: object | string) =>
    supertest(url)[verb](`/api/v1${path}`).auth(key, { type: 'bearer' }).send(body);

  /** The body of a call that must succeed. */
  async function ok(verb: Parameters<typeof call>[0], path: string, body?: object) {
    const response = await call(verb)(path, body);
    if (!response.ok) throw new Error(`${verb} ${path} gave ${response.status}: ${response.text}`);
    return response.body;
  }

  /** Every item of a list. */
  async function items(path: string) {
    const all = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await ok(
        'get',
        `${path}${path.includes('?') ? '&' : '?'}limit=1000&cursor=${encodeURIComponent(cursor)}`,
      );
      all.push(...page.items);
      cursor = page.next;
    }
    return all;
  }

  return {
    key,
    get: call('get'),
    post: call('post'),
    put: call('put'),
    patch: call('patch'),
    delete: call('delete'),
    ok,
    items,
  };
}

export type ApiClient = ReturnType<typeof apiClient>;
