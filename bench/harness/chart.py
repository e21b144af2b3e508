"""One panel for each table that compares programs or shows growth."""

from matplotlib.figure import Figure


def _bars(axes, rows):
    bars = axes.barh([row["program"] for row in rows], [row["seconds"] for row in rows], log=True)
    ratios = [row["times wavematch's"] for row in rows]
    axes.bar_label(bars, [f" x{r:,.0f}" if r >= 10 else f" x{r:.2g}" for r in ratios])
    times = [row["seconds"] for row in rows]
    axes.set(xlabel="time (s)", xlim=(min(times) / 3, max(times) * 12))
    axes.invert_yaxis()


def _lines(axes, rows):
    size = next(iter(rows[0]))
    sizes = [row[size] for row in rows]
    for name, style in (("ms an iteration", "o-"), ("MB in all", "s--")):
        axes.loglog(sizes, [row[name] for row in rows], style, label=name)
    axes.set_xticks(sizes, [f"{n:,}" for n in sizes])
    axes.set_xticks([], minor=True)
    axes.set(xlabel=size, ylabel="ms, or MB")
    axes.legend()


def _shares(axes, rows):
    axes.barh([row["part"] for row in rows], [row["share %"] for row in rows])
    axes.set(xlabel="share (%)")
    axes.invert_yaxis()


def draw(tables, path):
    panels = [
        (title, rows, painter)
        for title, rows in tables.items()
        for applies, painter in (
            ("times wavematch's" in rows[0], _bars),
            (title.startswith("Growth"), _lines),
            ("share %" in rows[0], _shares),
        )
        if applies
    ]
    lines = max((len(panels) + 1) // 2, 1)
    figure = Figure(figsize=(13, 2.6 * lines), layout="constrained")
    for index, (title, rows, painter) in enumerate(panels, start=1):
        axes = figure.add_subplot(lines, 2, index)
        axes.set_title(title.partition(":")[0], fontsize=10)
        painter(axes, rows)
    figure.savefig(path, dpi=100)
