export const findingStatuses = ['ok', 'warning', 'failed', 'skipped'] as const;

/** One line of a gateway check. */
export interface Finding {
  /** `reachability`, `certificate`, `password`, `clock`, `modules`, `plans`, or `plan <slug>`. */
  check: string;
  status: (typeof findingStatuses)[number];
  detail: string;
  /** How to mend a warning or a failure. */
  remedy?: string;
}
