import { Clock } from '#libs/runtime';

/** Runs like a real clock, and can be put forward. */
export class TestClock extends Clock {
  private aheadMs = 0;

  override now() {
    return Date.now() + this.aheadMs;
  }

  advance(ms: number) {
    this.aheadMs += ms;
  }

  set(time: string | number) {
    this.aheadMs = new Date(time).getTime() - Date.now();
  }
}
