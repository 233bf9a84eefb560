/** A sort key for UTF-16 order. DuckDB sorts by code point, which puts U+E000 to U+FFFF before surrogate pairs. */
export function utf16Order(column: string): string {
  return String.raw`regexp_replace(${column}, '[\x{E000}-\x{FFFF}]', chr(1114111) || '\0', 'g')`;
}
