"""Files of records and targets. One module is one format, and registry.py lists them."""

from .export import write_record
from .records import read_record, read_records
from .targets import read_target

__all__ = ["read_record", "read_records", "read_target", "write_record"]
