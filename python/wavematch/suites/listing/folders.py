"""The name under which `check` imports the listing."""

from ...inputs.listing import Listing, list_motions

__all__ = ["Listing", "list_motions"]
