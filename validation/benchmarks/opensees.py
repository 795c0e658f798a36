"""The benchmark's embankment in OpenSeesPy, from plain arrays, so that nothing of ssi is loaded."""

from math import radians, sin, sqrt, tan
from typing import Any

import numpy as np
import openseespy.opensees as ops

_MOST_CUTS, _MOST_ITERATIONS = 10, 25
_TOLERANCE = 0.03  # of the norm of a lift's weight; with three times this the answer moves


def _drucker_prager(tag: int, law: dict[str, float]) -> None:
    """The cone that Mohr–Coulomb's line touches in plane-strain flow, with the same dilation."""
    friction, dilation = sin(radians(law["friction_angle"])), tan(radians(law["dilation_angle"]))
    flow = dilation / sqrt(9 + 12 * dilation**2)
    divisor = sqrt(1 - 3 * flow**2) + flow * friction
    strength = sqrt(3) * law["cohesion"] * sqrt(1 - friction**2) / divisor
    slopes = sqrt(2) * friction / (3 * divisor), sqrt(2) * flow
    moduli = law["modulus"] / (3 - 6 * law["poisson"]), law["modulus"] / (2 + 2 * law["poisson"])
    no_hardening = 0.0, 0.0, 0.0, 0.0, 0.0, 1.0
    ops.nDMaterial("DruckerPrager", tag, *moduli, strength, *slopes, *no_hardening, 0.0)


class Embankment:
    """A beam's node has the tag of the soil's, plus the number of points."""

    def __init__(self, model: dict[str, Any]) -> None:
        self._points, self._fixed = model["points"], model["fixed"]
        self._quads, self._beams = model["quads"], model["beams"]
        self._options = model["options"]
        self._ring = set(self._beams["nodes"].ravel().tolist())
        self._placed = np.zeros(len(self._points), bool)
        self._weight = 0.0
        self.solves = 0
        self._add_beams()
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        for tag, law in enumerate(model["laws"]):
            if "cohesion" in law:
                _drucker_prager(tag, law)
            else:
                ops.nDMaterial("ElasticIsotropic", tag, law["modulus"], law["poisson"])

    def _add_beams(self) -> None:
        count, beams = len(self._points), self._beams
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        for node in sorted(self._ring):
            ops.node(count + node, *self._points[node].tolist())
            if self._fixed[node].any():
                ops.fix(count + node, *self._fixed[node].astype(int).tolist())
        for beam, ends in enumerate((count + beams["nodes"]).tolist()):
            axial, flexural = float(beams["axial"][beam]), float(beams["flexural"][beam])
            ops.element("elasticBeamColumn", beam, *ends, axial, 1.0, flexural, 1)

    def _add_node(self, node: int, tag: int) -> None:
        held = self._fixed[node, :2]
        ops.node(tag, *self._points[node].tolist())
        if held.any():
            ops.fix(tag, *held.astype(int).tolist())
        if node in self._ring or tag != node:
            leader = len(self._points) + node if node in self._ring else node
            ops.equalDOF(leader, tag, *(np.flatnonzero(~held) + 1).tolist())

    def place(self, step: int, *, on_copies: bool) -> None:
        """Adds a lift, and its weight as the load pattern of that number.

        An element strains by its nodes' whole movement. So ``on_copies`` it meets what is there by
        new nodes, which are tied to the old and start from nothing.
        """
        lift = np.flatnonzero(self._quads["step"] == step)
        nodes = self._quads["nodes"][lift]
        tags = np.where(
            self._placed[nodes] & on_copies, (1 + step) * len(self._points) + nodes, nodes
        )
        is_new = ~self._placed[nodes] | on_copies
        for tag in np.unique(tags[is_new]).tolist():
            self._add_node(tag % len(self._points), tag)
        self._placed[nodes] = True
        laws, first = self._quads["law"][lift].tolist(), len(self._beams["nodes"])
        for tag, corners, law in zip((first + lift).tolist(), tags.tolist(), laws, strict=True):
            if self._options["element"] == "SSPquad":
                ops.element("SSPquad", tag, *corners, law, "PlaneStrain", 1.0, 0.0, 0.0)
            else:
                ops.element("quad", tag, *corners, 1.0, "PlaneStrain", law)
        areas = np.ptp(self._points[nodes], axis=1).prod(axis=1)  # they are rectangles
        load = np.bincount(
            nodes.ravel(), np.repeat(areas * self._quads["unit_weight"][lift] / 4, 4)
        )
        self._weight = float(np.linalg.norm(load))
        ops.timeSeries("Linear", step)
        ops.pattern("Plain", step, step)
        for node in np.flatnonzero(load).tolist():
            ops.load(node, 0.0, -float(load[node]))

    def ready(self) -> None:
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system(self._options["system"])
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def converge(self, share: float = 1.0, cuts: int = 0) -> bool:
        """By the quickest of its algorithms. A step that does not converge is halved."""
        ops.test("NormUnbalance", _TOLERANCE * self._weight, _MOST_ITERATIONS)
        ops.algorithm("KrylovNewton")
        ops.integrator("LoadControl", share)
        failed = ops.analyze(1)
        self.solves += ops.testIter()
        halves = (self.converge(share / 2, cuts + 1) for _ in range(2))
        return not failed or (cuts < _MOST_CUTS and all(halves))

    def beam_results(self) -> list[Any]:
        """The movements of each beam's ends, its moments there, and its thrust."""
        pairs = (len(self._points) + self._beams["nodes"]).tolist()
        forces = np.array([ops.eleResponse(beam, "localForce") for beam in range(len(pairs))])
        movements = np.array([[ops.nodeDisp(node)[:2] for node in ends] for ends in pairs])
        return [movements, forces[:, [2, 5]] * [-1, 1], forces[:, 0]]


def linear(model: dict[str, Any]) -> dict[str, Any]:
    """Each lift is one increment from a reset state, and the increments are summed."""
    site, increments = Embankment(model), []
    for step in range(1, model["steps"] + 1):
        site.place(step, on_copies=False)
        site.ready()
        if ops.analyze(1):
            raise SystemExit(f"OpenSees failed in step {step}")
        increments.append(site.beam_results())
        ops.remove("loadPattern", step)
        ops.wipeAnalysis()
        ops.reset()
    beams = [np.sum(each, axis=0).tolist() for each in zip(*increments, strict=True)]
    return {"solves": model["steps"], "failure": "", "beams": beams}


def plastic(model: dict[str, Any]) -> dict[str, Any]:
    site, failure = Embankment(model), ""
    for step in range(1, model["steps"] + 1):
        site.place(step, on_copies=True)
        site.ready()
        if not site.converge():
            failure = f"stopped in step {step}"
            break
        ops.loadConst("-time", 0.0)
    beams = [values.tolist() for values in site.beam_results()]
    return {"solves": site.solves, "failure": failure, "beams": beams}
