declare module "seek-bzip" {
  interface Input {
    eof(): boolean;
    readByte(): number;
    read(into: Uint8Array, offset: number, length: number): number;
  }

  const library: {
    decode(input: Input, output: { writeByte(byte: number): void }, isMultistream: boolean): void;
  };
  export default library;
}
