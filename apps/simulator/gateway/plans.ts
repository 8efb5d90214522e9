export interface GatewayPlan {
  id: number;
  name: string;
  /** As the gateway prints it, such as `4.50`. */
  price: string;
  type: 'unlimited' | 'fixed_duration' | 'stored_duration' | 'stored_volume';
  minutes?: number;
  megabytes?: number;
  whenVolumeSpent: 'change' | 'logout';
  downloadKbps?: number;
  uploadKbps?: number;
  publicIp: 'on' | 'ask' | 'off';
  relogin: boolean;
  fairUse: boolean;
}

export type NewPlan = Pick<GatewayPlan, 'name'> & Partial<GatewayPlan>;

export const DEFAULT_PLANS: readonly NewPlan[] = [
  { name: 'Basic', downloadKbps: 5000, uploadKbps: 1000 },
  { name: 'Premium', price: '9.00', downloadKbps: 50_000, uploadKbps: 20_000, publicIp: 'ask', relogin: true },
  { name: 'Metered', type: 'stored_volume', megabytes: 1024, downloadKbps: 20_000, uploadKbps: 5000 },
  { name: 'Day pass', price: '4.50', type: 'fixed_duration', minutes: 1440, downloadKbps: 20_000, relogin: true },
  { name: 'Ten hours', price: '6.00', type: 'stored_duration', minutes: 600, downloadKbps: 1536, uploadKbps: 512 },
];

export class Plans {
  private readonly byName = new Map<string, GatewayPlan>();

  /** Replaces a plan of the same name, which keeps its id. */
  add(plan: NewPlan): GatewayPlan {
    const added: GatewayPlan = {
      id: this.named(plan.name)?.id ?? Math.max(0, ...this.all().map(({ id }) => id)) + 1,
      price: '0.00',
      type: 'unlimited',
      whenVolumeSpent: 'logout',
      publicIp: 'off',
      relogin: false,
      fairUse: false,
      ...plan,
    };
    this.byName.set(added.name, added);
    return added;
  }

  remove(name: string): void {
    this.byName.delete(name);
  }

  named(name: string): GatewayPlan | undefined {
    return this.byName.get(name);
  }

  withId(id: number): GatewayPlan | undefined {
    return this.all().find((plan) => plan.id === id);
  }

  all(): GatewayPlan[] {
    return [...this.byName.values()];
  }
}
