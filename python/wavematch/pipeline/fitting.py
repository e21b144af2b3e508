"""Matching the seeds of motions: each by itself, or all for their mean."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..inputs.loading import Loaded
from ..matching.options import Options
from ..matching.result import MatchResult
from ..matching.run import match_motions
from ..record import Record
from .recipe import Aim, Part, Recipe


class Fitted(NamedTuple):
    """One part of a motion, and its match."""

    part: Part
    result: MatchResult


def fit_alone(loaded: Loaded, recipe: Recipe, threads: int | None) -> list[Fitted]:
    """Match each part of one motion."""
    return [
        Fitted(part, _alone(seeds, part.measure, recipe.aims[part.direction], threads))
        for part, seeds in _seeds(loaded, recipe)
    ]


def fit_scale(loaded: Loaded, recipe: Recipe, threads: int | None) -> list[Fitted]:
    """Only scale each part of one motion, whatever the recipe's method."""
    return [
        Fitted(part, _scaled(seeds, part.measure, recipe.aims[part.direction], threads))
        for part, seeds in _seeds(loaded, recipe)
    ]


def fit_mean(motions: Sequence[Loaded], recipe: Recipe, threads: int | None) -> list[list[Fitted]]:
    """Scale each motion to the target, and then match their mean in each direction.

    Each result holds its own motion's spectra, and the history and warnings of the joint match.
    """
    fitted = [fit_scale(loaded, recipe, threads) for loaded in motions]
    for direction, aim in recipe.aims.items():
        places = [
            (own, at)
            for own in fitted
            for at, (part, _) in enumerate(own)
            if part.direction == direction
        ]
        if not places:
            continue
        scaled = [own[at].result for own, at in places]
        options = aim.options if aim.options.scale == "fit" else replace(aim.options, scale=1.0)
        seeds = [result.records for result in scaled]
        joint = match_motions(seeds, aim.goal, scaled[0].measure, options, threads=threads)
        for index, (own, at) in enumerate(places):
            own[at] = own[at]._replace(result=_share(joint, index, scaled[index], aim, threads))
    return fitted


def _seeds(loaded: Loaded, recipe: Recipe) -> Iterator[tuple[Part, list[Record]]]:
    for part in recipe.parts(loaded.motion):
        yield part, [loaded.record(component) for component in part.components]


def _alone(seeds: Sequence[Record], measure: str, aim: Aim, threads: int | None) -> MatchResult:
    options = aim.options
    if aim.uplift != 1:
        options = replace(options, scale=aim.uplift * _scaled(seeds, measure, aim, threads).scale)
    return match_motions([seeds], aim.goal, measure, options, threads=threads)


def _scaled(
    seeds: Sequence[Record], measure: str, aim: Aim, threads: int | None, scale: float | None = None
) -> MatchResult:
    given = aim.options
    options = Options(
        period_range=given.period_range,
        method="scale",
        scale=given.scale if scale is None else scale,
    )
    return match_motions([seeds], aim.goal, measure, options, threads=threads)


def _share(
    joint: MatchResult, index: int, scaled: MatchResult, aim: Aim, threads: int | None
) -> MatchResult:
    width = len(scaled.records)
    own = slice(width * index, width * (index + 1))
    seeds, records = joint.seeds[own], joint.records[own]
    return replace(
        joint,
        records=records,
        seeds=seeds,
        scale=scaled.scale * joint.scale,
        psa=_scaled(records, joint.measure, aim, threads, 1.0).psa,
        seed_psa=_scaled(seeds, joint.measure, aim, threads, 1.0).psa,
        bands=joint.bands[own],
    )
