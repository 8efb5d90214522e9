import type { Role } from '#libs/authority';
import type { NewGuest } from '../../simulator/index.js';

export const PASSWORD = 'sample-password';
export const MEMBER = 'member@example.com';

export const plans = [
  { slug: 'lobby', name: 'Lobby hour', durationMinutes: 60, devices: 1, gatewayPlan: 'Basic' },
  { slug: 'standard', name: 'Standard', durationMinutes: 1440, devices: 2, gatewayPlan: 'Basic' },
  {
    slug: 'day',
    name: 'One day',
    durationMinutes: 1440,
    devices: 2,
    gatewayPlan: 'Basic',
    prices: { EUR: 500, CHF: 600 },
    names: { fr: 'Un jour', de: 'Ein Tag', ar: 'يوم واحد' },
  },
  {
    slug: 'fast',
    name: 'Fast, for streaming',
    durationMinutes: 1440,
    devices: 4,
    gatewayPlan: 'Premium',
    prices: { EUR: 1200, CHF: 1400 },
  },
  {
    slug: 'week',
    name: 'One week',
    durationMinutes: 10_080,
    devices: 4,
    gatewayPlan: 'Premium',
    prices: { EUR: 2500, CHF: 2900 },
  },
  {
    slug: 'gigabyte',
    name: 'One gigabyte',
    durationMinutes: 10_080,
    devices: 2,
    gatewayPlan: 'Metered',
    dataMegabytes: 1024,
    prices: { EUR: 300, CHF: 400 },
  },
];

export interface SampleHotel {
  slug: string;
  site: { name: string; timeZone: string; currency: string; methods: object };
  brand: { colour: string; welcome: Record<string, string> };
  taxPercent: number;
  guests: NewGuest[];
}

export const hotels: SampleHotel[] = [
  {
    slug: 'harbour',
    site: {
      name: 'Sample Harbour Hotel',
      timeZone: 'Europe/Lisbon',
      currency: 'EUR',
      methods: { room: { plans: ['standard', 'fast'] }, voucher: {}, member: {} },
    },
    brand: {
      colour: '#14566b',
      welcome: {
        en: 'Welcome ashore. Make yourself at home.',
        fr: 'Bienvenue à terre. Faites comme chez vous.',
        pt: 'Bem-vindo. Sinta-se em casa.',
        ar: 'أهلاً بكم. البيت بيتكم.',
      },
    },
    taxPercent: 23,
    guests: [
      { room: '101', name: 'Sample' },
      { room: '102', name: 'Müller-Muster', language: 'GE' },
      { room: '103', name: 'Nopost', noPost: true },
    ],
  },
  {
    slug: 'alpine',
    site: {
      name: 'Sample Alpine Lodge',
      timeZone: 'Europe/Zurich',
      currency: 'CHF',
      methods: { room: { plans: ['standard'] }, voucher: {}, member: {}, free: { plan: 'lobby' } },
    },
    brand: {
      colour: '#9a3f24',
      welcome: {
        en: 'Boots off, feet up. The fire is lit.',
        de: 'Schuhe aus, Füsse hoch. Das Feuer brennt.',
        ar: 'تفضلوا واستريحوا، المدفأة مشتعلة.',
      },
    },
    taxPercent: 8.1,
    guests: [{ room: '7', name: 'Example' }],
  },
];

export const staff: { role: Role; site?: string }[] = [
  { role: 'owner' },
  { role: 'manager', site: 'harbour' },
  { role: 'desk', site: 'harbour' },
  { role: 'auditor' },
];
