"""The wall of a concrete pipe by AASHTO LRFD 12.10.4.2, with what it has lost in service."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ssi.concrete import fhwa, lrfd_pipe
from ssi.concrete.bars import Layout
from ssi.concrete.cited import SECTION_KSI, TINY, Cited
from ssi.concrete.section import Section
from ssi.design.lrfd_pipe.concrete import greatest_wear
from ssi.design.members import opposite
from ssi.design.pipe.points import Point
from ssi.design.pipe.wall import SPRINGLINE, STEEL_KEYS, Wall, make_wall, tension_face
from ssi.model import units as u
from ssi.model.case import Case
from ssi.roots import find_root

_ARTICLE = "AASHTO LRFD 12.10.4.2."
_AS_BUILT = SECTION_KSI.formula(
    "Section loss", "Ab = As/(1 − loss) # as built", Ab=u.STEEL_PER_LENGTH
)
_LARGEST_PIPE_WITH_A_DEEPER_FACTOR = 36 * u.INCH


def _as(article: str, found: Cited) -> Cited:
    """A rule that LRFD takes unchanged from FHWA-IP-83-6."""
    return found._replace(clause=_ARTICLE + article)


@dataclass(frozen=True)
class Cages(Wall):
    """Every area that goes in or comes out is as built. Loss and wear are by location."""

    loss: Mapping[str, float]
    wear: Mapping[str, float]  # of the face that the location's moment compresses

    @classmethod
    def of(cls, case: Case, given: Mapping[str, tuple[Layout, bool]] | None) -> "Cages":
        greatest_wear(case)
        lost = case.design.lrfd.section_loss
        loss = {name: min(lost.steel_at(key), 1 - TINY) for name, key in STEEL_KEYS.items()}
        wear = {name: lost.concrete_at(opposite(key)) for name, key in STEEL_KEYS.items()}
        return cls(**vars(make_wall(case, given)), loss=loss, wear=wear)

    def remaining(self, location: str, area: float = 0.0) -> Section:
        """As thin as if both faces had worn, which leaves the thrust where it acts."""
        s = self.faces[location].section
        worn = self.wear[location]
        if not (worn or area):
            return s
        depth = max(s.d - worn, s.h / 100)
        left = area * (1 - self.loss[location])
        return replace(s, h=max(s.h - 2 * worn, depth), d=depth, area=left)

    def _as_built(self, location: str, need: Cited) -> Cited:
        loss = self.loss[location]
        return _AS_BUILT(As=need, loss=loss) if loss and math.isfinite(need.value) else need

    def _tension_steel(self, location: str, moment: float, thrust: float) -> Cited:
        phi = self.options.phi_flexure
        return _as("4a", fhwa.flexural_steel(self.remaining(location), moment, thrust, phi))

    def flexural_steel(self, location: str, point: Point) -> Cited:
        return self._as_built(location, self._tension_steel(location, point.moment, point.thrust))

    def flexural_resistance(self, location: str, point: Point, area: float) -> Cited:
        """The moment that this steel and the concrete can carry with the point's thrust."""
        section = self.remaining(location, area)
        return _as("4a", fhwa.flexural_resistance(section, point.thrust, self.options.phi_flexure))

    def minimum_steel(self, location: str) -> Cited:
        section = self.faces[location].section
        cage = self.options.cage
        if cage != "double":
            return lrfd_pipe.minimum_steel(section, self.shape.span, cage)
        is_outside = location == SPRINGLINE
        return lrfd_pipe.minimum_steel(
            section, self.shape.span, "outside" if is_outside else "inside"
        )

    def maximum_steel(self, location: str, point: Point) -> Cited:
        most = fhwa.maximum_steel(self.remaining(location), point.thrust, self.options.phi_flexure)
        return self._as_built(location, _as("4c", most))

    def crack_factor(self, location: str, point: Point, area: float) -> Cited:
        section = self.remaining(location, area)
        cage = self.faces[location].cage
        return lrfd_pipe.crack_factor(section, *self._service(point), cage)

    def crack_steel(self, location: str, point: Point) -> Cited:
        """Fcr is in inverse proportion to the steel."""
        some = u.INCH**2
        factor = self.crack_factor(location, point, some)
        area = max(factor.value, 0.0) * some / self.options.crack_factor
        return Cited(area, u.STEEL_PER_LENGTH, factor.clause, "the As that holds Fcr to its limit")

    def _steel_radius(self, location: str, point: Point) -> float:
        return self.shape.radius(point.angle) + self.faces[location].cage.cover

    def radial_tension(self, location: str, point: Point) -> Cited:
        """Only a moment that stretches the inside steel pulls it off the wall."""
        need = self._tension_steel(location, max(point.moment, 0.0), point.thrust)
        if math.isinf(need.value):
            return need._replace(kind=None)
        section = self.faces[location].section
        radius = self._steel_radius(location, point)
        phi = self.options.phi_flexure, self.options.phi_shear
        process = self.radial_process
        return lrfd_pipe.radial_tension_index(section, need, self.shape.span, radius, process, phi)

    def _radial_need(self, location: str, point: Point, spacing: float) -> Cited:
        forces = max(point.moment, 0.0), point.thrust, self.options.phi_shear
        sizes = self._steel_radius(location, point), spacing, self.stirrup_stress
        return _as("6", fhwa.radial_stirrups(self.remaining(location), *forces, *sizes))

    def radial_stirrups(self, location: str, point: Point, spacing: float, phi: float) -> Cited:
        return self._as_built(location, self._radial_need(location, point, spacing))

    def critical_shear(self, location: str) -> tuple[float, float]:
        depth = self.remaining(location).d
        return 3 * depth, (4 * self.shape.thickness - depth) / 8

    def _strength(self, location: str, point: Point, area: float) -> Cited:
        """Thrust still acts on the wall as built, so wear cannot add to the help that it gives."""
        section = self.remaining(location, area)
        if self.wear[location]:
            section = replace(section, h=self.shape.thickness)
        is_small = self.shape.span <= _LARGEST_PIPE_WITH_A_DEEPER_FACTOR
        return lrfd_pipe.shear_strength(
            section,
            (point.moment, point.shear, point.thrust),
            phi=self.options.phi_shear,
            radius=self.shape.radius(point.angle) + self.shape.thickness / 2,
            process=self.shear_process,
            depth_limit=1.4 if self.options.cage == "single" and is_small else 1.3,
        )

    def shear_strength(self, inside: str, point: Point, areas: Mapping[str, float]) -> Cited:
        location = tension_face(inside, point)
        return self._strength(location, point, areas[location])

    def shear_steel(self, inside: str, point: Point) -> Cited:
        location = tension_face(inside, point)
        section = self.remaining(location)
        most = fhwa.MAXIMUM_SHEAR_RATIO * section.b * section.d / (1 - self.loss[location])

        def spare(area: float) -> float:
            return self._strength(location, point, area).value - abs(point.shear)

        area = math.inf if spare(most) < 0 else 0.0
        if spare(0.0) < 0 <= spare(most):
            area = find_root(spare, 0.0, most)
        words = "the steel, up to a ratio ρ of 0.02, with which φVc reaches Vu"
        return Cited(area, u.STEEL_PER_LENGTH, f"{_ARTICLE}5", words)

    def shear_stirrups(self, inside: str, point: Point, strength: Cited, spacing: float) -> Cited:
        section = self.remaining(tension_face(inside, point))
        radial = self._radial_need(inside, point, spacing)
        need = lrfd_pipe.shear_stirrups(section, strength, spacing, self.stirrup_stress, radial)
        return self._as_built(inside, need)

    def shear_limit(self, inside: str, point: Point) -> Cited:
        section = self.remaining(tension_face(inside, point))
        return fhwa.shear_limit_with_stirrups(section, self.options.phi_shear)

    def stirrup_spacing(self) -> Cited:
        return _as("6", super().stirrup_spacing())
