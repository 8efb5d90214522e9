import type { MenuGroup, SiteTab } from './shell/menu.js';

/** The side bar. A person sees the entries whose permission they hold. */
export const navigation: MenuGroup[] = [
  {
    entries: [
      // The day's work.
      { label: 'Today', path: '/admin', icon: 'home', needs: 'account.use' },
      { label: 'Desk', path: '/admin/desk', icon: 'desk', needs: 'sales.make' },
    ],
  },
  {
    heading: 'Guests',
    entries: [
      // Who may go online, and who is.
      { label: 'Online now', path: '/admin/sessions', icon: 'wifi', needs: 'guests.view', also: ['/admin/blocks'] },
      { label: 'Members', path: '/admin/members', icon: 'people', needs: 'members.view' },
      { label: 'Stays', path: '/admin/stays', icon: 'bed', needs: 'guests.view' },
      { label: 'Vouchers', path: '/admin/vouchers', icon: 'ticket', needs: 'vouchers.view', also: ['/admin/batches'] },
    ],
  },
  {
    heading: 'Money',
    entries: [
      // What was sold, and by whom.
      { label: 'Sales', path: '/admin/sales', icon: 'receipt', needs: 'sales.view' },
      { label: 'Shifts', path: '/admin/shifts', icon: 'clock', needs: 'sales.view' },
      { label: 'Online orders', path: '/admin/orders', icon: 'inbox', needs: 'sales.view' },
      { label: 'Room charges', path: '/admin/room-charges', icon: 'bed', needs: 'sales.view' },
      { label: 'Reports', path: '/admin/reports', icon: 'chart', needs: 'reports.view' },
    ],
  },
  {
    heading: 'Hotels',
    entries: [
      // What each hotel offers, and how it looks.
      { label: 'Sites', path: '/admin/sites', icon: 'building', needs: 'sites.view' },
      { label: 'Plans', path: '/admin/plans', icon: 'layers', needs: 'plans.view' },
      { label: 'Brands', path: '/admin/brands', icon: 'brush', needs: 'brands.view' },
    ],
  },
  {
    heading: 'Chain',
    entries: [
      // Who runs Foyer, and what it is joined to.
      { label: 'Staff', path: '/admin/staff', icon: 'people', needs: 'staff.view' },
      { label: 'Sign-in security', path: '/admin/security', icon: 'lock', needs: 'chain.manage' },
      { label: 'API keys', path: '/admin/api-keys', icon: 'key', needs: 'keys.manage' },
      { label: 'Audit log', path: '/admin/audit', icon: 'list', needs: 'audit.view' },
      { label: 'Webhooks', path: '/admin/webhooks', icon: 'plug', needs: 'chain.manage' },
      { label: 'Alerts', path: '/admin/alerts', icon: 'bell', needs: 'chain.manage' },
      { label: 'Stripe', path: '/admin/stripe', icon: 'card', needs: 'chain.manage' },
      { label: 'Privacy', path: '/admin/privacy', icon: 'lock', needs: 'privacy.manage' },
    ],
  },
];

/** The tabs of a site's page, each at /admin/sites/:site/<path>. */
export const siteTabs: SiteTab[] = [
  // The site and its network, then the ways in, then what it sells.
  { label: 'Overview', path: '', needs: 'sites.view' },
  { label: 'Settings', path: 'settings', needs: 'sites.manage' },
  { label: 'Gateway', path: 'gateway', needs: 'sites.manage' },
  { label: 'Network', path: 'network', needs: 'guests.view' },
  { label: 'Locations', path: 'locations', needs: 'sites.view' },
  { label: 'Login', path: 'login', needs: 'sites.manage' },
  { label: 'Room login', path: 'pms', needs: 'sites.manage' },
  { label: 'Sign-up', path: 'sign-up', needs: 'members.view' },
  { label: 'Plans', path: 'plans', needs: 'sites.manage' },
  { label: 'Online shop', path: 'shop', needs: 'sites.manage' },
  { label: 'Receipts', path: 'receipts', needs: 'sites.manage' },
  { label: 'Retention', path: 'retention', needs: 'privacy.manage' },
];
