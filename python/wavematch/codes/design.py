"""`design_spectrum`."""

from __future__ import annotations

from typing import Any

from ..target import Target
from ..validation import one_of
from .parameters import checked_parameters
from .registry import SPECTRA


def design_spectrum(name: str, /, **parameters: Any) -> Target:
    """Return a code's elastic spectrum, from T = 0. Accelerations are given in g, periods in s.

    - "eurocode8": `ag` in g, `ground` from "A" to "E", `type=1`, `component="horizontal"` or
      "vertical", and any of a national annex's `s`, `tb`, `tc` and `td`.
    - "asce7": the design values `sds` and `sd1` in g, `tl`, and `level="design"` or "mcer".
    - "asce7_multiperiod": `psa`, the 22 ordinates of ASCE 7-22 in g.
    - "rg160": `pga` in g, and `component="horizontal"` or "vertical".
    - "nzs1170": `z` in g, `ground` from "A" to "E", `r=1` and `n=1`.

    Each takes `damping=0.05`, or a list. Eurocode 8 has its own rule for it, and so has RG 1.60
    from 0.5 to 10%. Otherwise ASCE 7 takes ASCE 41's and the rest take Eurocode 8's, and the
    target's name says so.
    """
    spectrum = SPECTRA[one_of("design spectrum", name, SPECTRA)]
    return spectrum(**checked_parameters(name, spectrum, parameters))
