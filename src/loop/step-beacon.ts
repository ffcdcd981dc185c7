// A policy that loops keeps its thread from doing anything else, so another thread has to notice.

const LABEL_BYTES = 240;

enum Slot {
  /** Rises as a step starts and as it ends, so it is odd during one. */
  Marks,
  LabelLength,
  Count,
}

/** Memory that threads share, in which one says which step of a policy it is in. */
export class StepBeacon {
  private readonly slots: Int32Array;
  private readonly text: Buffer;

  constructor(readonly memory = new SharedArrayBuffer(4 * Slot.Count + LABEL_BYTES)) {
    this.slots = new Int32Array(memory, 0, Slot.Count);
    this.text = Buffer.from(memory, 4 * Slot.Count);
  }

  enter(label: string): void {
    this.slots[Slot.LabelLength] = this.text.write(label);
    Atomics.add(this.slots, Slot.Marks, 1);
  }

  leave(): void {
    Atomics.add(this.slots, Slot.Marks, 1);
  }

  /** The step that is under way. Its number tells it from a later one with the same label. */
  get step(): { readonly number: number; readonly label: string } | undefined {
    const number = Atomics.load(this.slots, Slot.Marks);
    const label = this.text.toString("utf8", 0, this.slots[Slot.LabelLength]);
    return number % 2 === 0 ? undefined : { number, label };
  }
}

/** This thread's, if another one watches it. */
export let ownBeacon: StepBeacon | undefined;

export function showStepsOn(beacon: StepBeacon | undefined): void {
  ownBeacon = beacon;
}
