"""A known record, in one of the layouts that people give it."""

import datetime

import numpy as np
from scipy import signal

from .languages import UNLISTED
from .style import Case, G

_DIRECTIONS = ["NS EW UD", "N-S E-W U-D", "X Y Z", "H1 H2 V", "L T V", "HNE HNN HNZ", "ch1 ch2 ch3"]
_CLOCKS = ["%Y-%m-%d %H:%M:%S.%f", "%Y/%m/%d %H:%M:%S.%f", "%Y-%m-%dT%H:%M:%S.%fZ", "%H:%M:%S.%f"]


def _motions(rng, count, dt):
    """Return three components in m/s2: filtered noise, under an envelope or cut from the middle."""
    noise = np.random.default_rng(rng.getrandbits(32)).normal(size=(3, count + 50))
    corner = min(2 * dt * rng.uniform(2, 15), 0.5)
    motions = signal.lfilter(*signal.butter(2, corner), noise)[:, 50:]
    if rng.random() < 0.8:
        share = np.linspace(0, 1, count)
        motions *= share ** rng.choice([1, 2]) * np.exp(-7 * share)
    return motions * rng.uniform(0.3, 9) / np.abs(motions).max()


def record_case(style):
    rng, chance = style.rng, style.chance
    case = Case("record")
    count = rng.choice([120, 200, 256, rng.randrange(100, 400)])
    dt = rng.choice([0.01, 0.01, 0.02, 0.005, 0.005, 0.004, 0.0025, 0.002, 1 / 128])
    unit, size, spelling = style.unit()
    layout = rng.choices(["timed", "single", "rows", "pairs", "channels"], [50, 20, 17, 4, 9])[0]
    width = 3 if layout == "channels" or (layout == "timed" and chance(0.25)) else 1
    cells = [list(map(style.number, each)) for each in _motions(rng, count, dt)[:width] / size]
    values = np.array([[float(cell.replace(",", ".")) for cell in each] for each in cells])
    case.truth = {"acc": values * size, "dt": dt}
    case.more["layout"] = "rows" if layout == "rows" else "columns"

    headed = layout in ("timed", "single", "channels") and chance(0.7)
    place = rng.choice(["heading"] * 4 * headed + ["title", "title", "none"])
    titles, bare = style.titles(), []
    if place == "title":
        quantity = style.word("acceleration")
        forms = [style.statement(style.word("units"), spelling)] * 2
        forms += [f"{quantity} ({spelling})", f"{quantity} [{spelling}]"] * (len(quantity) > 2)
        forms += [f"Acceleration in {spelling}", f"All values are in units of {spelling}"]
        titles.append(rng.choice(forms[2:] if style.words in UNLISTED else forms))
        place = "none" if style.words in UNLISTED and "in " not in titles[-1] else place
    if place == "none":
        case.options["units"] = unit
    else:
        case.stated["units"] = "g" if unit != "g" else "m/s2"

    sizes = rng.choices(["none", "words", "bare"], [40, 45, 15])[0]
    step, has_step, has_count = style.number(dt, "%.10g"), False, False
    if sizes == "words":
        has_step, has_count = chance(0.8), chance(0.6)
        forms = [
            style.statement(style.word("step"), step, rng.choice(["", style.second])),
            style.statement(style.word("step"), style.number(1000 * dt, "%.10g"), "ms"),
            style.statement(style.word("rate"), round(1 / dt), rng.choice(["Hz", "Hz", ""])),
        ]
        said = rng.choices(forms, [6, 1, 3]) * has_step
        said += [style.statement(style.word("count"), count)] * has_count
        if len(said) == 2 and chance(0.3):
            prose = [f"{count} points at {step} s", f"{count} samples, dt = {step} sec"]
            said = [rng.choice([", ".join(said), "   ".join(said[::-1]), *prose])]
        titles += said
    elif sizes == "bare":
        both = [[[str(count), step]], [[str(count)], [step]], [[step], [str(count)]]]
        place_line = [style.number(35.1, "%.2f"), style.number(135.2, "%.2f")]
        bare = rng.choice([*both, *both, [[str(count)]], [place_line, [str(count)]]])
        has_step, has_count = any(step in row for row in bare), True
    if chance(0.15):
        peak = style.number(np.abs(values[0]).max() * size / G, "%.4f")
        titles.append(style.statement(style.pick("PGA|Peak acceleration|Max"), peak, "g"))
    if chance(0.08):
        titles.append(style.statement("Duration", style.number(count * dt, "%.2f"), "s"))
    rng.shuffle(titles)

    names = rng.choice(_DIRECTIONS).split() if width == 3 else [style.word("acceleration")]
    units = [spelling if place == "heading" else ""] * width
    times = dt * (np.arange(count) + rng.choice([0, 0, 0, 1]))
    time_form = rng.choice(["%.10g", "%.4f", "%.6f", "%.6e"])
    time_cells = [style.number(time, time_form) for time in times]
    if layout == "timed":
        _add_columns(style, headed, times, time_cells, cells, names, units)
    rows = [list(row) for row in zip(*cells, strict=True)]
    if layout in ("rows", "pairs"):
        flat, each = cells[0], rng.choice([3, 4, 5, 5, 6, 8, 8, 10])
        if layout == "pairs":
            flat = [cell for pair in zip(time_cells, flat, strict=True) for cell in pair]
            each = rng.choice([4, 6, 8])
        rows = [flat[at : at + each] for at in range(0, len(flat), each)]
    if layout in ("timed", "pairs") or has_step:
        case.stated["dt"] = 2 * dt
    else:
        case.options["dt"] = dt
    case.more["dt"] = dt
    if chance(0.06):
        case.damaged = _damage(style, rows, layout == "timed", has_count)
    style.write(case, titles, bare, style.headings(names, units) if headed else [], rows)
    return case


def _add_columns(style, headed, times, time_cells, cells, names, units):
    """Add the times, and what else loggers and spreadsheets put beside the accelerations."""

    def add(at, name, unit, column):
        names.insert(at, name), units.insert(at, unit), cells.insert(at, column)

    chance, count = style.chance, len(times)
    if headed and len(cells) == 1 and style.words not in UNLISTED and chance(0.2):
        history = np.array([float(cell.replace(",", ".")) for cell in cells[0]])
        for name, unit in (("velocity", "cm/s"), ("displacement", "cm")):
            history = np.cumsum(history) * (times[1] - times[0])
            add(len(cells), style.word(name), units[0] and unit, list(map(style.number, history)))
    if not style.separator.isspace() and chance(0.06):
        add(len(cells), "Remark", "", [style.pick("ok|ok|checked") for _ in times])
    clock = chance(0.12)
    if headed and chance(0.08):
        add(0, style.word("time"), "ms", [style.number(1000 * time, "%.10g") for time in times])
    elif not clock or chance(0.5):
        add(0, style.word("time"), style.second if units[0] or chance(0.5) else "", time_cells)
    else:
        clock = True
    if clock:
        start = datetime.datetime(2021, 3, 4, *style.rng.choice([(5, 6, 7), (23, 59, 59)]))
        form = style.rng.choice(_CLOCKS)
        stamps = [(start + datetime.timedelta(seconds=time)).strftime(form) for time in times]
        add(0, style.pick("Timestamp|UTC|DateTime"), "", stamps)
    if chance(0.1):
        first = style.rng.randrange(2)
        name = style.pick("No.|i|Index|Sample|N°" + "|" * (not style.separator.isspace()))
        add(0, name, "", [str(first + at) for at in range(count)])


def _damage(style, rows, timed, counted):
    """Spoil the rows in a way that the file shows. Return whether that could be done."""
    at = style.rng.randrange(2, len(rows) - 2)
    fault = style.rng.choice(["cell"] + ["row"] * (timed or counted) + ["end"] * counted)
    if fault == "cell":
        place = max(at for at, cell in enumerate(rows[0]) if not cell.isalpha())
        rows[at][place] = style.pick("NaN|#VALUE!|********|n/a")
    else:
        del rows[at : at + 1 if fault == "row" else None]
    return True
