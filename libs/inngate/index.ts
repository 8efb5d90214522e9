export { type Certificate, parseFingerprint, readCertificate } from './certificate.js';
export {
  type FailureKind,
  GatewayRefused,
  GatewayUnreachable,
  InnGateError,
  InvalidArgument,
  isRefusal,
  NotAnInnGate,
  type NotAnInnGateReason,
  OutcomeUnknown,
  type UnreachableReason,
  UntrustedCertificate,
  WrongApiPassword,
} from './errors.js';
export { InnGate, type InnGateOptions } from './inngate.js';
export { type MacAddress, parseMac } from './mac-address.js';
export { ResultCode, resultCodeName } from './result-codes.js';

export type { AccountChange, AccountFilters, NamePattern, NewAccount, PasswordPattern } from './account-params.js';
export type { AccountSlot, ListedAccount } from './account-records.js';
export type { CreatedAccount } from './accounts.js';
export type { ApiModule } from './api.js';
export type { Arguments } from './arguments.js';
export type { Credentials, Device, InitParams, Login, LoginParams, Logout, SeenDevice } from './auth.js';
export type { BrowserKind } from './browser.js';
export type { PayflowCharge, PayflowResult } from './cards.js';
export type { BreakerOptions, CircuitState } from './circuit-breaker.js';
export type { DataEntry, DataFilters, DataKey } from './data-store.js';
export type { ConnectedDevice, DeviceStatus } from './devices.js';
export type { GatewayTime } from './gateway-time.js';
export type { GatewayPlan } from './plans.js';
export type { Bill, BillingRecord, BillItem, ProtectedPeriod } from './pms-bills.js';
export type { PmsGuest, PmsRoom } from './pms-guests.js';
export type { BillingLogQuery, BillMode, GuestKey, GuestQuery, Payer, PmsType, Posting } from './pms-params.js';
export type { PmsMessage, PostingResult } from './pms.js';
export type { RadiusGrant } from './radius.js';
export type { Reply } from './reply.js';
export type { CallOptions, CallReport } from './sender.js';
export type { SidDetails } from './sids.js';
export type { Answer, NoAnswer, Transport, TransportRequest } from './transport.js';
export type { Vlan, VlanChange, VlanKey } from './vlans.js';
