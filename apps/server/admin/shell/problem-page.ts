import { Injectable } from '@nestjs/common';
import type { Problem } from '#libs/problems';
import { ProblemPages } from '../../http/problem-filter.js';
import { Presenter } from './presenter.js';
import { page, redirect, type Reply } from './replies.js';
import { Visits, type Visit } from './visit.js';

const titles: Record<string, string> = {
  'not-found': 'Not found',
  forbidden: 'You do not have access to this',
  'stale-form': 'This form is out of date',
  'link-spent': 'This link no longer works',
  'sign-on-failed': 'You are not signed in',
  'too-large': 'That is too large',
  unavailable: 'Not available just now',
  fault: 'Something went wrong',
};

function replyTo({ status, code, message }: Problem, { request, session }: Visit): Reply {
  if (status === 401) {
    const door = session ? '/admin/login/code' : '/admin/login';
    const returns = request.method === 'GET' && request.url !== '/admin';
    return redirect(returns ? `${door}?next=${encodeURIComponent(request.url)}` : door);
  }
  if (code === 'two-steps-required') return redirect('/admin/account/two-steps', message, 'warn');
  const title = titles[code] ?? 'That could not be done';
  return page('admin/shell/problem', { title, message, requestId: status >= 500 && request.id }, { status });
}

@Injectable()
export class ProblemPage {
  constructor(pages: ProblemPages, visits: Visits, presenter: Presenter) {
    pages.under('/admin', async (problem, request, reply) => {
      // With the database away nobody's session can be read, and the page goes without its side bar.
      const visit = await visits.of(request, reply).catch(() => request.visit!);
      void reply.send(presenter.present(visit, replyTo(problem, visit)));
    });
  }
}
