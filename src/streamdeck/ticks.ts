/**
 * Gathers the ticks of a dial or a held key. The first goes at once, and all that come while a command is on its way
 * go as one after it. So none is lost, and however fast the turn, at most one command follows its end.
 */
export class Ticks {
  private waiting = 0;
  private isSending = false;

  /** @param send Resolves with whether the command was accepted. */
  constructor(private readonly send: (ticks: number) => Promise<boolean>) {}

  add(ticks: number): void {
    this.waiting += ticks;
    if (!this.isSending) void this.drain();
  }

  private async drain(): Promise<void> {
    this.isSending = true;
    while (this.waiting !== 0) {
      const ticks = this.waiting;
      this.waiting = 0;
      // A refusal can take seconds, and what was turned meanwhile would come as a surprise.
      if (!(await this.send(ticks))) this.waiting = 0;
    }
    this.isSending = false;
  }
}
