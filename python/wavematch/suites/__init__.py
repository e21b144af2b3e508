"""Many records: listing, running, resuming and checking them."""

from .api import match_suite
from .result import SuiteResult

__all__ = ["SuiteResult", "match_suite"]
