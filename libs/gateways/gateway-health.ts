import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { FailureKind, GatewayPlan } from '#libs/inngate';
import type { Instant } from '#libs/runtime';

/** How a site's gateway was at the latest probe or check. */
@Table('gateway_health')
export class GatewayHealth {
  @Key() siteId!: string;
  /** Down means that no guest can log in there, whatever the reason. */
  @Text() state!: 'up' | 'down';
  @Whole() since!: Instant;
  @Whole() checkedAt!: Instant;
  /** When this outage was audited. */
  @Whole() reportedAt!: Instant | null;
  @Text() reason!: FailureKind | null;
  /** Why it is down and how to mend it, in words. */
  @Text() detail!: string | null;
  @Whole() latencyMs!: number | null;
  @Whole() clockOffsetMs!: number | null;
  /** The stranger that was last reported. It is kept through an outage, so that it is reported once. */
  @Text() untrustedSha256!: string | null;
}

/** A gateway's own plans, as it last listed them. */
@Table('gateway_plan_lists')
export class GatewayPlanList {
  @Key() siteId!: string;
  @Json() plans!: GatewayPlan[];
}
