// avsc's cursor over a buffer, which its own declarations leave out.
declare module 'avsc/lib/utils.js' {
  export interface Tap {
    readonly buf: Buffer;
    pos: number;
    readLong(): number;
    readString(): string | undefined;
    skipLong(): void;
  }

  const utils: { Tap: new (bytes: Buffer, position?: number) => Tap };
  export default utils;
}
