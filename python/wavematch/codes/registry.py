"""The design spectra and the acceptance rules by name, and `design_spectrum`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors import WavematchError
from ..target import Target
from ..validation import one_of
from .parameters import checked_parameters, parameters_of
from .standards import (
    ac156,
    asce7,
    e030,
    eurocode8,
    eurocode8_2024,
    gb50011,
    ieee693,
    is1893,
    ntc2018,
    nzs1170,
    rg160,
    srp371,
    tbdy2018,
)
from .tabulation import design_target

_COMPONENTS = ("horizontal", "vertical")
SPECTRA: dict[str, Callable[..., Target]] = {
    "ac156": ac156.spectrum,
    "asce7": asce7.two_period_spectrum,
    "asce7_multiperiod": asce7.multi_period_spectrum,
    "e030": e030.spectrum,
    "eurocode8": eurocode8.spectrum,
    "eurocode8_2024": eurocode8_2024.spectrum,
    "gb50011": gb50011.spectrum,
    "ieee693": ieee693.spectrum,
    "is1893": is1893.spectrum,
    "ntc2018": ntc2018.spectrum,
    "nzs1170": nzs1170.spectrum,
    "rg160": rg160.spectrum,
    "tbdy2018": tbdy2018.spectrum,
}
# As they are typed on the command line, for its help.
SPECTRUM_EXAMPLES = {
    "eurocode8": "ag=0.3,ground=C",
    "asce7": "sds=1,sd1=0.6,tl=8,level=mcer",
    "rg160": "pga=0.3",
}
CODES = {
    "asce7": asce7.CODE,
    "eurocode8": eurocode8.CODE,
    "srp371": srp371.CODE,
    "tbdy2018": tbdy2018.CODE,
    "gb50011": gb50011.CODE,
    "ntc2018": ntc2018.CODE,
    "e030": e030.CODE,
    "ac156": ac156.CODE,
    "ieee693": ieee693.CODE,
}


def codes_with(option: str) -> str:
    """Return the names of the codes that take this argument of `check`, for a message."""
    *others, last = (name for name, code in CODES.items() if option in code.options)
    return f"{', '.join(others)} and {last}" if others else last


def design_spectrum(name: str, /, **parameters: Any) -> Target:
    """Make a target from the elastic spectrum of a design code.

    The formulas come from secondary sources, not from the printed standards. Compare the result
    with your edition before you rely on it.

    Parameters
    ----------
    name : str
        The spectrum, which is one of those under Notes.
    **parameters
        The spectrum's own parameters, as listed under Notes. Accelerations are in g, and periods
        in s. Every spectrum also takes `damping`, which is 0.05 by default and may be a list. Those
        that have a vertical spectrum take ``component="vertical"``.

    Returns
    -------
    Target
        The spectrum from a period of 0 upward. Like every target, it holds its ordinates in m/s^2.

    Notes
    -----
    "eurocode8" (EN 1998-1:2004), also vertical
        `ag` is the peak acceleration on rock, `ground` is "A" to "E", and `type` is 1 (the default)
        or 2. For a national annex, give any of `s`, `tb`, `tc` and `td`.
    "eurocode8_2024" (EN 1998-1-1:2024)
        `s_alpha` and `s_beta` are the ordinates with the site factors already in them. Also give
        `s_beta_rock` or `td`.
    "asce7" (ASCE 7), also vertical
        `sds` and `sd1` are the values at the design level, and `tl` is the long-period corner.
        `level` is "design" (the default) or "mcer", which is 1.5 times as high. The vertical
        spectrum is that of ASCE 7-16, and needs `cv`.
    "asce7_multiperiod" (ASCE 7-22)
        `psa` is the list of 22 ordinates. With `tl`, the spectrum goes on past 10 s.
    "rg160" (NRC Regulatory Guide 1.60), also vertical
        `pga` is the peak ground acceleration.
    "nzs1170" (NZS 1170.5)
        `z` is the hazard factor, `ground` is "A" to "E", and `r` is the return period factor, 1 by
        default. Near a major fault, give its `distance` in km, or the near-fault factor `n`.
    "tbdy2018" (TBDY 2018), also vertical
        `sds` and `sd1` are the ordinates at short periods and at 1 s.
    "gb50011" (GB 50011)
        `alpha_max` is the largest influence coefficient, and `tg` the characteristic period.
    "is1893" (IS 1893)
        `pga` is the peak ground acceleration, and `ground` is "rock", "medium" or "soft".
    "ntc2018" (NTC 2018), also vertical
        `ag`, `f0` and `tc_star` are the site's values, `ground` is "A" to "E", and `topography` is
        "T1" by default.
    "e030" (E.030), also vertical
        `zone` is 1 to 4, `ground` is "S0" to "S4", and the use factor `u` is 1 by default.
        `edition` is 2026 (the default) or 2018. That of 2026 also takes `vs30`, in m/s.
    "ieee693" (IEEE 693), also vertical
        `level` is "moderate" or "high". `edition` is 2005 or 2018, whose levels are twice as high.
        Without an edition it is 2005, and every result that uses the target has a warning.
    "ac156" (AC156), also vertical
        `sds` is the site's, and `z_h` is the height in the building, from 0 at grade to 1 at the
        roof. `edition` is 2010 (the default) or 2024.

    For dampings other than 5%, "eurocode8", "ntc2018", "gb50011" and "ieee693" have their own
    rule, and so has "rg160" from 0.5 to 10%. ASCE 7 takes the factor of ASCE 41, and the rest take
    that of Eurocode 8. The target's name then says so.

    Examples
    --------
    The plateau of Eurocode 8 on ground C is 0.3 g times 1.15 times 2.5:

    >>> import wavematch as wm
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> (target.psa_at([0, 0.4]) / 9.80665).round(4).tolist()
    [0.345, 0.8625]
    """
    spectrum = SPECTRA[one_of("design spectrum", name, SPECTRA)]
    only_horizontal = "component" not in parameters_of(spectrum)
    component = parameters.pop("component", "horizontal") if only_horizontal else "horizontal"
    if one_of("component", component, _COMPONENTS) == "vertical":
        raise WavematchError(
            f"The vertical spectrum of {name} is not built in, and the horizontal one is not it. "
            "Work it out from the standard, and give it as a file of periods and accelerations."
        )
    checked = checked_parameters(name, spectrum, parameters)
    one_of("component", checked.get("component", "horizontal"), _COMPONENTS)
    return design_target(name, spectrum, checked)
