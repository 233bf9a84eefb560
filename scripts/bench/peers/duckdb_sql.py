"""Runs a file of SQL in DuckDB: duckdb_sql.py FILE"""

import sys
from pathlib import Path

import duckdb

duckdb.connect().execute(Path(sys.argv[1]).read_text(encoding="utf-8"))
