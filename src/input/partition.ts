import type { CsvForm } from './csv/form.js';
import type { InputRequest } from './request.js';
import type { FileRef } from './sources/local-file.js';

/**
 * Some of a text file. It owns the records that end within it, so it starts with the record that is open at its
 * first byte, wherever that began. Offsets count the bytes of the text, after any gunzipping or transcoding.
 */
export type TextRange =
  /** With `guessFrom`, `start` is only a cut: the task looks for the record's start between the two. */
  | {
      readonly kind: 'file';
      readonly file: FileRef;
      readonly start: number;
      readonly end: number;
      readonly guessFrom?: number;
    }
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array; readonly start: number; readonly end: number }
  /** All of a small compressed file, which the task gunzips itself. */
  | { readonly kind: 'gzip'; readonly file: FileRef; readonly start: number };

export interface TextPartition {
  readonly kind: 'text';
  readonly form: CsvForm;
  readonly range: TextRange;
  readonly endsFile: boolean;
}

/** What one map task reads. It is plain data. */
export type Partition = TextPartition;

/** A partition as the driver holds it. */
export interface Part {
  readonly partition: Partition;
  /** The bytes on disk that it stands for. */
  readonly weight: number;
  /** Present if the driver holds its bytes, and to be called once they are no longer needed. */
  readonly release?: () => void;
}

/** One file of an input, or one member of an archive, opened and recognised. */
export interface Piece {
  readonly name: string;
  readonly header: readonly string[];
  /** What its records are numbered as in messages, and how many of those come before its first partition. */
  readonly unit: 'line' | 'row';
  readonly firstLine: number;
  /** Binds the request's columns, or throws. */
  cut(request: InputRequest): Promise<AsyncIterable<Part> | Iterable<Part>>;
}
