"""fastavro's side of the Avro tests: `write PATH CODEC` writes a sample, and `read PATH` prints a file's rows."""

import datetime
import decimal
import json
import sys

import fastavro

FIELDS = {
    "id": "long",
    "big": "long",
    "odd name": ["null", "string"],
    "day": {"type": "int", "logicalType": "date"},
    "at": [{"type": "long", "logicalType": "timestamp-micros"}, "null"],
    "price": {"type": "fixed", "name": "Price", "size": 8, "logicalType": "decimal", "precision": 9, "scale": 2},
    "again": "Price",
    "kind": {"type": "enum", "name": "Kind", "symbols": ["a", "b"]},
    "either": ["long", "double"],
    "tags": {"type": "map", "values": {"type": "array", "items": "long"}},
    "place": {"type": "record", "name": "Place", "fields": [{"name": "x", "type": ["null", "float"]}]},
}


def sample(number):
    return {
        "id": number,
        "big": -(2**53) + 1 - number,
        "odd name": "é\ufffd" if number % 2 else None,
        "day": datetime.date(1969, 12, 31),
        "at": datetime.datetime(2024, 3, 1, 10, 30, 0, 123456, datetime.timezone.utc),
        "price": decimal.Decimal("-1.15"),
        "again": decimal.Decimal("3.00"),
        "kind": "b",
        "either": 0.5 if number % 2 else 2,
        "tags": {"k": [2**63 - 1]},
        "place": {"x": 1.5},
    }


if sys.argv[1] == "write":
    schema = {"type": "record", "name": "Row", "fields": [{"name": n, "type": t} for n, t in FIELDS.items()]}
    with open(sys.argv[2], "wb") as file:
        fastavro.writer(file, schema, map(sample, range(2000)), codec=sys.argv[3], sync_interval=1000)
else:
    with open(sys.argv[2], "rb") as file:
        print(json.dumps([{name: str(value) for name, value in row.items()} for row in fastavro.reader(file)]))
