"""Many records: listing, running, resuming and checking them."""

from .result import SuiteResult

__all__ = ["SuiteResult"]
