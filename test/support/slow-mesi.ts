// MESI as in a textbook: a state in each cached line, and every other cache snooped. It has one private level.

export class SlowMesi {
  counts;
  /** Per core and set: its lines, the least recently used first. */
  private caches;
  /** Per core: for each line that it has lost, the bytes written since and the fills before. */
  private lost;
  private fills;

  constructor(
    cores: number,
    private sets: number,
    private ways: number,
  ) {
    const each = (make) => Array.from({ length: cores }, make);
    this.caches = each(() => Array.from({ length: sets }, () => []));
    this.lost = each(() => new Map());
    this.fills = each(() => 0);
    this.counts = each(() => ({
      l1d: { accesses: 0, misses: 0, writebacks: 0 },
      coherence: {
        ...{ invalidations: 0, misses: 0, falseSharing: 0 },
        ...{ upgrades: 0, transfers: 0, heldElsewhere: 0 },
      },
    }));
  }

  access(core: number, address: number, size: number, isStore: boolean) {
    const bytes = Array.from({ length: size }, (_, i) => address + i);
    for (const line of new Set(bytes.map((byte) => byte >> 6))) {
      const own = bytes.filter((byte) => byte >> 6 === line);
      this.accessLine(core, line, own, isStore);
    }
  }

  private accessLine(core, line, bytes, isStore) {
    const { l1d, coherence } = this.counts[core];
    const others = [...this.caches.keys()].filter((c) => c !== core && this.find(c, line));
    let entry = this.find(core, line);
    l1d.accesses++;
    if (entry) {
      this.remove(core, entry);
      if (isStore && entry.state === "S") coherence.upgrades++;
    } else {
      this.miss(core, line, bytes, others.length > 0);
      entry = { line, state: others.length > 0 ? "S" : "E" };
    }
    for (const other of others) this.snoop(other, line, core, isStore);
    if (isStore) {
      entry.state = "M";
      for (const lost of this.lost) lost.get(line)?.written.push(...bytes);
    }
    const set = this.caches[core][line % this.sets];
    if (set.length === this.ways && set.shift().state === "M") l1d.writebacks++;
    set.push(entry);
  }

  private miss(core, line, bytes, isHeldElsewhere) {
    const { l1d, coherence } = this.counts[core];
    const loss = this.lost[core].get(line);
    l1d.misses++;
    if (isHeldElsewhere) coherence.heldElsewhere++;
    if (loss && this.fills[core] - loss.fills < this.sets * this.ways) {
      coherence.misses++;
      if (!bytes.some((byte) => loss.written.includes(byte))) coherence.falseSharing++;
    }
    this.lost[core].delete(line);
    this.fills[core]++;
  }

  private snoop(core, line, asker, isStore) {
    const entry = this.find(core, line);
    if (entry.state === "M") {
      this.counts[core].l1d.writebacks++;
      this.counts[asker].coherence.transfers++;
    }
    entry.state = "S";
    if (!isStore) return;
    this.remove(core, entry);
    this.counts[core].coherence.invalidations++;
    this.lost[core].set(line, { written: [], fills: this.fills[core] });
  }

  private find(core, line) {
    return this.caches[core][line % this.sets].find((entry) => entry.line === line);
  }

  private remove(core, entry) {
    const set = this.caches[core][entry.line % this.sets];
    set.splice(set.indexOf(entry), 1);
  }
}
