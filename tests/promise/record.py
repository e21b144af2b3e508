"""Records the installed wavematch as a release: `python tests/promise/record.py`.

It writes released/VERSION, with the interface and with files that this version saved. The tests
hold every later version to all such folders, so none may be rewritten to pass a test. First give
whatever is new an entry in examples.py.
"""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import wavematch as wm
from promise import examples, surface
from wavematch import plot


def save():
    for number, components in enumerate([("H1", "H2", "UP"), ("H1", "H2"), ("H1", "H2")]):
        for index, component in enumerate(components):
            seed = wm.synthetic_record(seed=3 * number + index, duration=10, dt=0.02)
            wm.write_record(seed, f"seeds/quake{number}_{component}.AT2")
    examples.add_library()
    for command in examples.SAVED_SUITE, examples.SAVED_MOTION, examples.SAVED_PAIRS:
        assert surface.run(command)[0] in (0, 1), command
    for name, command in examples.SAVED_JSON.items():
        Path(name).write_text(surface.run(command)[1], "utf-8")


def signatures(module):
    # Users get results, and do not build them.
    names = [
        name
        for name in module.__all__
        if name in ("Record", "Target", "Oscillators") or name[0].islower()
    ]
    return {name: surface.signature(getattr(module, name)) for name in names}


def flags(command):
    found = {}
    for action in command._actions:
        kind = {float: "float", int: "int"}.get(action.type, "text")
        kind = "|".join(action.choices or [kind])
        count = 1 if action.nargs is None else action.nargs
        words = [kind, "..."] if count == "+" else [kind] * count
        if action.dest != "help":
            for name in action.option_strings or ["FILES"]:
                found[name] = " ".join(words + ["required"] * action.required)
    return found


def commands():
    def parsers(*words):
        return surface.parse(words, lambda parser, _: parser)._subparsers._group_actions[0].choices

    # A command's flags are added only when it is named.
    return {name: parsers(name)[name] for name in parsers("--help")}


def record(folder):
    version = wm.__version__
    surface.dump(
        folder / "signatures.ini",
        f"The public names of {version}, and the parameters of each that is called.",
        {
            "names": {module.__name__: " ".join(module.__all__) for module in (wm, plot)},
            "wavematch": signatures(wm),
            "wavematch.plot": signatures(plot),
        },
    )
    surface.dump(
        folder / "flags.ini",
        f"The commands of {version}, their flags, and the values that each takes.",
        {name: flags(command) for name, command in commands().items()},
    )
    surface.dump(
        folder / "attributes.ini",
        f"What {version} returns for each of examples.objects(), as place = attribute:type. [] is "
        "the items of a sequence, and [key] an entry of a dict. An array's axis has the name of "
        "the attribute that is as long, or its length, or n.",
        {
            name: surface.as_text(surface.describe(value))
            for name, value in examples.objects().items()
        },
    )
    surface.dump(
        folder / "json.ini",
        f"The JSON of {version} for each of examples.documents(), as place = key:type. [] is the "
        "items of a list.",
        {
            name: surface.as_text(surface.describe_json(value))
            for name, value in examples.documents()[1].items()
        },
    )


if __name__ == "__main__":
    release = surface.RELEASED / wm.__version__
    if release.exists():
        sys.exit(f"{wm.__version__} is recorded already. A new release needs a new version.")
    with tempfile.TemporaryDirectory() as made:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            save()
            shutil.make_archive(str(Path(made, "saved")), "zip")
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            examples.add_inputs()
            record(Path(made))
        shutil.copytree(made, release)
    print(f"Wrote {release}")
