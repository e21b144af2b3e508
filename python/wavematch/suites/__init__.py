"""Many records: listing, running, resuming and checking them."""
