"""Nonlinear models in OpenSeesPy that the objective of a match never sees. Units are SI."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

import wavematch as wm

G, DAMPING = 9.80665, 0.05
STOREYS, HEIGHT, BAY, FRAME_PERIOD, FRAME_REDUCTION = 6, 3.5, 7.0, 1.1, 4
_RIGID = 10  # a hinge's stiffness over its member's


def degrading_oscillators(record: wm.Record, models: Sequence[tuple[float, float]]) -> list[float]:
    """Return the peak displacement of oscillators, each of a period and a strength per unit mass.

    They reload towards their last peak, and unload more softly the farther they have yielded.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for tag, (period, strength) in enumerate(models, 1):
        omega = 2 * math.pi / period
        start = strength / omega**2
        backbone = [strength, start, strength * (1 + 0.02 * 999), 1000 * start]
        ops.uniaxialMaterial("Hysteretic", tag, *backbone, *(-x for x in backbone), 1, 1, 0, 0, 0.4)
        ops.uniaxialMaterial("Elastic", 100 + tag, 0.0, 2 * DAMPING * omega)
        ops.node(tag, 0.0, "-mass", 1.0)
        ops.element("zeroLength", tag, 0, tag, "-mat", tag, 100 + tag, "-dir", 1, 1)
    peaks: list[float] = np.abs(_shake(record, range(1, len(models) + 1))).max(axis=0).tolist()
    return peaks


def frame_drift(record: wm.Record, target: wm.Target) -> float:
    """Return the largest storey drift ratio of a one-bay moment frame under its own weight.

    Its beams' ends and its columns' feet yield under the target's base shear over R.
    """
    _frame(1.0, None)
    stiffness = (2 * math.pi / FRAME_PERIOD) ** 2 / ops.eigen(1)[0]
    hinges = _frame(stiffness, None)
    shear = 0.85 * STOREYS * float(target.psa_at(FRAME_PERIOD)[0]) / FRAME_REDUCTION
    shares = np.arange(1, STOREYS + 1) / math.comb(STOREYS + 1, 2)
    _load([(shear * share / 2, 0.0) for share in shares])
    _frame(stiffness, {tag: abs(ops.basicForce(tag)[0]) for tag in hinges})
    first, _, third = np.sqrt(ops.eigen(3))
    ops.rayleigh(2 * DAMPING * first * third / (first + third), 0, 2 * DAMPING / (first + third), 0)
    _load([(0.0, -G / 2)] * STOREYS)
    floors = _shake(record, [10 * floor for floor in range(1, STOREYS + 1)])
    return float(np.abs(np.diff(floors, axis=1, prepend=0)).max() / HEIGHT)


def _frame(modulus: float, strengths: dict[int, float] | None) -> list[int]:
    """Build it with a unit mass on each floor, and return the tags of its hinges.

    A floor's joints are the nodes 10 floor + side, and the ends of its beam are 2 more.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    hinges = []
    for floor in range(STOREYS + 1):
        inertia = 1 - 0.5 * floor / STOREYS
        for side in 0, 1:
            joint, end = 10 * floor + side, 10 * floor + side + 2
            for node in joint, end:
                ops.node(node, BAY * side, HEIGHT * floor)
            if floor:
                ops.mass(joint, 0.5, 0.0, 0.0)
                ops.equalDOF(joint, end, 1, 2)
                ops.element("elasticBeamColumn", joint, joint - 10, joint, 100, modulus, inertia, 1)
            else:
                ops.fix(joint, 1, 1, 0)
                ops.fix(end, 1, 1, 1)
            spring = _RIGID * 6 * modulus * inertia / BAY
            if strengths is None:
                ops.uniaxialMaterial("Elastic", end, spring)
            else:
                ops.uniaxialMaterial("Steel01", end, strengths[end], spring, 0.03 / _RIGID)
            ops.element("zeroLength", end, joint, end, "-mat", end, "-dir", 3)
            hinges.append(end)
        if floor:
            ops.element("elasticBeamColumn", end + 1, end - 1, end, 100, modulus, 2 * inertia, 2)
    ops.constraints("Plain")
    return hinges


def _load(forces: Sequence[tuple[float, float]]) -> None:
    """Put a sideways and an upward force on both joints of each floor, and leave them there."""
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for floor, force in enumerate(forces, 1):
        for side in 0, 1:
            ops.load(10 * floor + side, *force, 0.0)
    _solver()
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        raise RuntimeError("The static analysis failed.")
    ops.loadConst("-time", 0.0)


def _solver() -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-7, 50)
    ops.algorithm("KrylovNewton")


def _shake(record: wm.Record, nodes: Sequence[int]) -> np.ndarray:
    """Return the sideways displacement of each node, in a row for each step."""
    ops.timeSeries("Path", 2, "-dt", record.dt, "-values", *record.acc.tolist())
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    _solver()
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "displacements.txt")
        ops.recorder("Node", "-file", str(path), "-node", *nodes, "-dof", 1, "disp")
        ops.logFile(str(Path(folder, "log.txt")), "-noEcho")
        failed = 0
        # A step in which the iteration goes round in circles is taken again in parts.
        while not failed and (left := round((record.duration - ops.getTime()) / record.dt)) > 0:
            failed = ops.analyze(left, record.dt) and ops.analyze(20, record.dt / 20)
        ops.wipe()
        if failed:
            raise RuntimeError(f"The analysis of {record.name} did not converge.")
        return np.loadtxt(path, ndmin=2)
