"""Files of records and targets. One module is one format, and registry.py lists them."""

from .agencies.traces import from_obspy, to_obspy
from .export import write_record
from .records import read_record, read_records
from .targets import read_target

__all__ = ["from_obspy", "read_record", "read_records", "read_target", "to_obspy", "write_record"]
