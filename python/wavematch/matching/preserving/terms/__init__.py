"""Residual terms of the preserving method: one file each, and one line in `TERMS`."""

from . import displacement, husid, polarisation, power, rest

# Each takes a motion's components and the problem, and returns the terms that apply.
TERMS = (husid.terms, displacement.terms, rest.terms, polarisation.terms, power.terms)
