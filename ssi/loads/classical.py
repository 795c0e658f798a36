"""The earth load on top of a culvert by each closed-form method, as an effective density."""

from dataclasses import asdict, dataclass
from functools import cached_property
from math import exp
from typing import Any

from ssi.displayed import Displayed
from ssi.formula import KIP_FOOT, Cited, Line
from ssi.loads import marston, marston_working
from ssi.loads.equations import Fitted, fitted_loads, outside_range
from ssi.loads.pipe import aashto_pipe_density, haunch_area
from ssi.loads.plastic_pipe import arching
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.site_checks import site_keys

SCHEMA_VERSION = 1
_NOTATION = KIP_FOOT.knowing(H=u.LENGTH, Bc=u.LENGTH, Bd=u.LENGTH)
_TOP_LOAD = _NOTATION.formula("Top load", "W = DE γ H Bc", W=u.LINE_LOAD, γ=u.UNIT_WEIGHT)
_EMBANKMENT = _NOTATION.formula("AASHTO LRFD 12.11.2.2.1", "Fe = min(1 + 0.20 H/Bc, limit)")
_TRENCH = _NOTATION.formula("AASHTO LRFD 12.11.2.2.1", "Ft = min(Cd Bd/(x Bc), Fe) # x is H/Bd")


@dataclass(frozen=True)
class Estimate:
    """``effective_density`` is None where the method does not apply; a warning then says why."""

    effective_density: float | None
    basis: str
    warnings: tuple[str, ...] = ()
    working: Cited | None = None


def prism_load(case: Case) -> float:
    """γ·H·Bc, in lb/ft."""
    return case.overburden * case.outside_size()[0]


def _height_over(case: Case, width: float) -> float:
    # Every coefficient tends to a limit as the fill vanishes; this takes that limit.
    return max(case.installation.fill_height / width, 1e-9)


def _ditch_density(case: Case, trench_width: float) -> tuple[float, float]:
    """Cd, and the effective density Cd·Bd²/(H·Bc)."""
    x = _height_over(case, trench_width)
    cd = marston.ditch_coefficient(x, case.marston.k_mu)
    return cd, cd / x * trench_width / case.outside_size()[0]


def _aashto_pipe(case: Case) -> Estimate:
    """Its factor is on a prism that includes the fill over the haunches."""
    factor, basis = aashto_pipe_density(case)
    fill = case.installation.fill_height * case.outside_size()[0]
    return Estimate(factor * (1 + haunch_area(case) / fill) if fill else factor, basis)


def aashto(case: Case) -> Estimate:
    """AASHTO LRFD 12.11.2.2.1: Fe for an embankment, Ft for a trench."""
    if case.pipe and case.pipe.is_plastic:
        found = arching(case, case.plastic_wall())
        return Estimate(found.effective_density, found.basis)
    if case.pipe or case.is_flexible:
        return _aashto_pipe(case)
    site, warnings = case.installation, []
    cap = 1.15 if site.compacted_side_fill else 1.40
    width = case.outside_size()[0]
    side_fill = "compacted" if site.compacted_side_fill else "uncompacted"
    fe = _EMBANKMENT(H=site.fill_height, Bc=width, limit=cap).noting(f"{side_fill} side fill")
    basis = f"Fe = 1 + 0.20 H/Bc, at most {cap:.2f}"
    if site.type == "trench" and site.trench_width:
        cd = _ditch_density(case, site.trench_width)[0]
        basis = f"Cd·Bd²/(H·Bc) with Cd = {cd:.4g}, at most Fe = {fe.value:.3f}"
        x = _height_over(case, site.trench_width)
        ditch = marston_working.ditch_coefficient(case)
        fe = _TRENCH(Cd=ditch, Bd=site.trench_width, x=x, Bc=width, Fe=fe)
        if site.wall_slope:
            warnings.append("AASHTO's trench factor ignores the slope of the walls.")
    elif site.type != "embankment":
        warnings.append(
            f"AASHTO has no factor for type = {site.type!r}; its embankment value is shown."
        )
    if site.foundation == "unyielding":
        warnings.append("AASHTO calls for a special analysis on an unyielding foundation.")
    return Estimate(fe.value, basis, tuple(warnings), fe)


def projection_ratios(case: Case, *, as_given: bool = True) -> tuple[float, float]:
    """rsd and p, of a culvert in positive projection."""
    given = case.marston
    rsd = 1.0 if case.installation.foundation == "unyielding" else 0.7
    width, height = case.outside_size()
    p = height / width  # Spangler measures the projection in outside widths
    if as_given:
        rsd = rsd if given.settlement_ratio is None else given.settlement_ratio
        p = p if given.projection_ratio is None else given.projection_ratio
    return rsd, p


def _positive_projection(case: Case, *, as_given: bool = True) -> tuple[float, float]:
    """The product rsd·p, and the effective density."""
    rsd, p = projection_ratios(case, as_given=as_given)
    x = _height_over(case, case.outside_size()[0])
    return rsd * p, marston.projection_coefficient(x, rsd * p) / x


def transition_width(case: Case) -> float:
    """The trench width, in feet, beyond which Marston's ditch load is the projecting one."""
    width, rsd_p = case.outside_size()[0], _positive_projection(case)[0]
    x = _height_over(case, width)
    return width * marston.transition_width_ratio(x, rsd_p, case.marston.k_mu)


def _negative_projection(case: Case) -> Estimate:
    site, given, warnings = case.installation, case.marston, []
    width = case.outside_size()[0]
    ditch, depth = site.trench_width or width, site.trench_depth or 0.0
    if zone := site.soft_zone:
        depth = zone.height
        warnings.append(
            "Marston–Spangler's imperfect ditch is as wide as the culvert and sits on it; "
            "it knows the soft zone only by its height and marston.settlement_ratio."
        )
    p = depth / ditch if given.projection_ratio is None else given.projection_ratio
    rsd = -0.3 if given.settlement_ratio is None else given.settlement_ratio
    if rsd > 0:
        raise case.error("marston.settlement_ratio", f"must be 0 or less for {site.type!r}")
    x = _height_over(case, ditch)
    cn = marston.negative_projection_coefficient(x, p, rsd)
    density, projecting = cn / x * ditch / width, _positive_projection(case, as_given=False)[1]
    name = "imperfect ditch" if site.soft_zone else "negative projection"
    basis = f"{name}, Cn = {cn:.4g}, p′ = {p:.3g}, rsd = {rsd:g}"
    if density > projecting:
        basis += ", limited to the projecting load"
    working = marston_working.at_most(
        marston_working.negative_projection(case, ditch, p, rsd),
        marston_working.positive_projection(case, *projection_ratios(case, as_given=False)),
        always=False,
    )
    return Estimate(working.value, basis, tuple(warnings), working)


def marston_spangler(case: Case) -> Estimate:
    site = case.installation
    if case.is_flexible and not (case.pipe and case.pipe.is_metal):
        why = f"Marston–Spangler's loads are for rigid conduits, not this {case.structure_name}."
        return Estimate(None, "does not apply", (why,))
    if site.type in ("imperfect-trench", "negative-projection"):
        return _negative_projection(case)
    rsd_p, projecting = _positive_projection(case)
    basis = f"positive projection, rsd·p = {rsd_p:.3g}"
    warnings = []
    if not -1 <= rsd_p <= 2:
        warnings.append(f"Marston–Spangler: rsd·p = {rsd_p:.3g} is outside the charted −1 to 2.")
    working = marston_working.positive_projection(case, *projection_ratios(case))
    if site.trench_width is None:
        return Estimate(working.value, basis, tuple(warnings), working)
    cd, ditch = _ditch_density(case, site.trench_width)
    transition = f"transition width {u.LENGTH.show(transition_width(case), case.units, 3)}"
    if ditch < projecting:
        basis = f"ditch, Cd = {cd:.4g}, Kμ = {case.marston.k_mu:g}"
    if site.wall_slope:
        warnings.append("Marston's ditch load ignores the slope of the walls.")
    working = marston_working.at_most(marston_working.ditch(case), working, always=True)
    working = working.noting(transition)
    return Estimate(working.value, f"{basis}; {transition}", tuple(warnings), working)


def regression(case: Case) -> Estimate:
    """The published fits to finite-element runs of an 8 × 8 ft box (docs/theory.md)."""
    site, (width, height) = case.installation, case.outside_size()
    yielding, label = site.foundation == "yielding", "The published regression"
    if site.type not in ("embankment", "trench") or site.wall_slope or case.box is None:
        why = "covers boxes in embankments and vertical trenches only"
        return Estimate(None, "does not apply", (f"{label} {why}.",))
    warnings = outside_range(
        label, "the fill in ft", site.fill_height, 50, 150 if site.trench_width else 200
    )
    if not (6 <= width <= 10 and 6 <= height <= 10):
        warnings.append(f"{label} was fitted to a box 8 × 8 ft outside, unlike this one.")
    if site.trench_width is None:
        a, b = (1.009, 0.048) if yielding else (1.016, 0.068)
        if site.fill_height < 1:
            return Estimate(None, "does not apply", (f"{label} has no meaning without fill.",))
        return Estimate(a * site.fill_height**b, f"{a}·H^{b}, H in ft", tuple(warnings))
    x = site.fill_height / site.trench_width
    if not 0.5 <= x <= 11.5:
        why = f"has no meaning at H/Bd = {x:.3g}: its parabola holds from 0.5 to 11.5"
        return Estimate(None, "does not apply", (f"{label} {why}.",))
    warnings += outside_range(label, "Bd/Bc", site.trench_width / width, 2, 12)
    warnings.append(f"{label} assumes stiff trench walls; with softer ground it is far too low.")
    b, c = (0.352, 0.402) if yielding else (0.342, 0.471)
    basis = f"exp(0.015x² − {b}x + {c}), x = H/Bd"
    return Estimate(exp(0.015 * x**2 - b * x + c), basis, tuple(warnings))


METHODS = {"aashto": aashto, "marston_spangler": marston_spangler, "regression": regression}


@dataclass(frozen=True)
class Loads(Displayed):
    """The closed-form loads. Forces and lengths are in the case's units."""

    case: Case
    estimates: dict[str, Estimate]

    @property
    def prism_load(self) -> float:
        return u.LINE_LOAD.out(prism_load(self.case), self.case.units)

    @property
    def comparisons(self) -> dict[str, float | None]:
        """The effective density by each method."""
        return {name: estimate.effective_density for name, estimate in self.estimates.items()}

    @property
    def top_loads(self) -> dict[str, float | None]:
        return {
            name: None if density is None else density * self.prism_load
            for name, density in self.comparisons.items()
        }

    @property
    def working(self) -> dict[str, list[Line]]:
        """AASHTO's and Marston–Spangler's loads as a hand check shows them, line by line."""
        case = self.case
        sizes = {"H": case.installation.fill_height, "Bc": case.outside_size()[0]}
        return {
            name: _TOP_LOAD(DE=found, γ=case.soil.fill.unit_weight, **sizes).lines(case.units)
            for name, estimate in self.estimates.items()
            if (found := estimate.working)
        }

    @cached_property
    def equations(self) -> Fitted:
        """The top and base loads by the equations fitted to the soil model; see its warnings."""
        return fitted_loads(self.case)

    @property
    def warnings(self) -> list[str]:
        return self.case.warnings + method_warnings(self)

    def to_dict(self) -> dict[str, Any]:
        case, fitted = self.case, self.equations
        trench = case.installation.type == "trench"
        return {
            "schema_version": SCHEMA_VERSION,
            "units": case.units,
            "prism_load": self.prism_load,
            "comparisons": self.comparisons,
            "top_loads": self.top_loads,
            "basis": {name: estimate.basis for name, estimate in self.estimates.items()},
            "transition_width": u.LENGTH.out(transition_width(case), case.units)
            if trench
            else None,
            "working": {
                name: [line._asdict() for line in lines] for name, lines in self.working.items()
            },
            "equations": asdict(fitted),
            "warnings": [*self.warnings, *fitted.warnings],
        }


def method_warnings(loads: Loads) -> list[str]:
    """The cautions on the methods, without those on the case itself."""
    site = loads.case.installation
    warnings = [w for estimate in loads.estimates.values() for w in estimate.warnings]
    if site.surcharge or site.surface_loads:
        warnings.append("The classical loads are of the fill alone, without surface loads.")
    if keys := site_keys(loads.case):
        warnings.append(f"The classical loads leave out {', '.join(keys)}.")
    if site.roller:
        warnings.append("The classical loads leave out installation.roller.")
    if loads.case.wheels:
        warnings.append("The classical loads leave out [wheels].")
    if loads.case.random_soil:
        warnings.append("The classical loads are of uniform soil, without [random_soil].")
    return warnings


def classical_loads(case: Case) -> Loads:
    """The load on top of the culvert by AASHTO, Marston–Spangler and the regressions."""
    return Loads(case, {name: method(case) for name, method in METHODS.items()})
