"""`READER PATH COLUMN...` checks filters on the columns, and prints the rows as `spelt` of typed-tables.ts does."""

import datetime
import decimal
import struct
import sys

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)


def spelt(value):
    if value is None:
        return "null"
    if isinstance(value, (list, dict)):
        return "[" + ",".join(map(spelt, value.values() if isinstance(value, dict) else value)) + "]"
    if isinstance(value, bytes):
        return "0x" + value.hex()
    if isinstance(value, datetime.datetime):
        return str((value - EPOCH) // datetime.timedelta(microseconds=1))
    if isinstance(value, str):
        return f"'{value.encode().hex()}'"
    if isinstance(value, float):
        return struct.pack("<d", value).hex()
    return str(int(value)) if isinstance(value, decimal.Decimal) else str(value).lower()


def with_pyarrow(path, column=None, value=None):
    import pyarrow.parquet

    return pyarrow.parquet.read_table(path, filters=column and [(column, "==", value)]).to_pylist()


def with_polars(path, column=None, value=None):
    import polars

    frame = polars.scan_parquet(path)
    return (frame.filter(polars.col(column) == value) if column else frame).collect().to_dicts()


def with_fastavro(path):
    import fastavro

    with open(path, "rb") as file:
        return list(fastavro.reader(file))


reader, path, *columns = sys.argv[1:]
read = {"pyarrow": with_pyarrow, "polars": with_polars, "fastavro": with_fastavro}[reader]
rows = read(path)
for column in columns:
    values = [row[column] for row in rows if row[column] is not None]
    for value in (min(values), max(values)):
        assert len(read(path, column, value)) == values.count(value), f"a filter on {column} loses {value!r}"
print("\n".join(map(spelt, rows)))
