/** In din and lackey traces a fetch marks each instruction, unless the fetches were stripped. */
export class InstructionMarks {
  /** The instructions that a data record stands for. */
  perDataRecord: number;

  constructor(private readonly headHasFetches: boolean) {
    this.perDataRecord = headHasFetches ? 0 : 1;
  }

  fetch(): void {
    this.perDataRecord = 0;
  }

  get notes(): string[] {
    if (this.headHasFetches) return [];
    const where = this.perDataRecord === 0 ? " in its first part" : "";
    return [
      `no instruction marks${where}, so each record counts as one instruction and IPC means little`,
    ];
  }
}
