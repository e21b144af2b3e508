"""Writes released/, and saved.zip if it is missing, from the wavematch that is installed.

Both hold what 1.0.0 gave, and no later release may rewrite them to pass a test. To record more of
1.0.0, install it and run `python -m promise.record` in tests/.
"""

import contextlib
import shutil
import tempfile
from pathlib import Path

import wavematch as wm
from promise import examples, surface
from wavematch import plot

COMMANDS = ("demo", "match", "suite", "check", "spectrum", "convert", "info")


def save():
    for number, components in enumerate([("H1", "H2", "UP"), ("H1", "H2"), ("H1", "H2")]):
        for index, component in enumerate(components):
            seed = wm.synthetic_record(seed=3 * number + index, duration=10, dt=0.02)
            wm.write_record(seed, f"seeds/quake{number}_{component}.AT2")
    assert surface.run(examples.SAVED_SUITE)[0] == 0
    assert surface.run(examples.SAVED_MOTION)[0] == 0
    Path("check.json").write_text(surface.run(examples.SAVED_CHECK)[1], "utf-8")


def signatures(module):
    # Users get results, and do not build them.
    names = [name for name in module.__all__ if name in ("Record", "Target") or name[0].islower()]
    return {name: surface.signature(getattr(module, name)) for name in names}


def flags(command):
    parser = surface.parse([command], lambda parser, _: parser)
    found = {}
    for action in parser._subparsers._group_actions[0].choices[command]._actions:
        kind = {float: "float", int: "int"}.get(action.type, "text")
        kind = "|".join(action.choices or [kind])
        count = 1 if action.nargs is None else action.nargs
        words = [kind, "..."] if count == "+" else [kind] * count
        if action.dest != "help":
            for name in action.option_strings or ["FILES"]:
                found[name] = " ".join(words + ["required"] * action.required)
    return found


def record():
    surface.dump(
        "signatures",
        "The public names of 1.0.0, and the parameters of each that is called.",
        {
            "names": {module.__name__: " ".join(module.__all__) for module in (wm, plot)},
            "wavematch": signatures(wm),
            "wavematch.plot": signatures(plot),
        },
    )
    surface.dump(
        "flags",
        "The commands of 1.0.0, their flags, and the values that each takes.",
        {command: flags(command) for command in COMMANDS},
    )
    examples.add_untidy_files()
    surface.dump(
        "attributes",
        "What 1.0.0 returns for each of examples.objects(), as place = attribute:type. [] is the "
        "items of a sequence, and [key] an entry of a dict. An array's axis has the name of the "
        "attribute that is as long, or its length, or n.",
        {
            name: surface.as_text(surface.describe(value))
            for name, value in examples.objects().items()
        },
    )
    surface.dump(
        "json",
        "The JSON of 1.0.0 for each of examples.documents(), as place = key:type. [] is the items "
        "of a list.",
        {
            name: surface.as_text(surface.describe_json(value))
            for name, value in examples.documents()[1].items()
        },
    )


if __name__ == "__main__":
    assert wm.__version__ == "1.0.0"
    if not examples.SAVED.exists():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            save()
            shutil.make_archive(str(examples.SAVED.with_suffix("")), "zip")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.unpack_archive(examples.SAVED, folder)
        record()
