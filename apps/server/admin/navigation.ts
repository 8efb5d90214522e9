import type { MenuGroup, SiteTab } from './shell/menu.js';

/** The side bar. A person sees the entries whose permission they hold. */
export const navigation: MenuGroup[] = [
  {
    entries: [
      // The day's work.
      { label: 'Today', path: '/admin', icon: 'home', needs: 'account.use' },
    ],
  },
  {
    heading: 'Guests',
    entries: [
      // Who may go online, and who is.
      { label: 'Vouchers', path: '/admin/vouchers', icon: 'ticket', needs: 'vouchers.view', also: ['/admin/batches'] },
    ],
  },
  {
    heading: 'Money',
    entries: [
      // What was sold, and by whom.
    ],
  },
  {
    heading: 'Hotels',
    entries: [
      // What each hotel offers, and how it looks.
    ],
  },
  {
    heading: 'Chain',
    entries: [
      // Who runs Foyer, and what it is joined to.
      { label: 'Audit log', path: '/admin/audit', icon: 'list', needs: 'audit.view' },
      { label: 'Webhooks', path: '/admin/webhooks', icon: 'plug', needs: 'chain.manage' },
      { label: 'Alerts', path: '/admin/alerts', icon: 'bell', needs: 'chain.manage' },
    ],
  },
];

/** The tabs of a site's page, each at /admin/sites/:site/<path>. */
export const siteTabs: SiteTab[] = [
  // The site's own page comes first.
  { label: 'Overview', path: '', needs: 'sites.view' },
];
