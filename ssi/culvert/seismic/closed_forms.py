"""A box's racking and a pipe's ovaling by Wang (1993), Penzien (2000) and NCHRP Report 611."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ssi.culvert.ring_walls import RingWall, ring_wall
from ssi.culvert.seismic import limits
from ssi.culvert.seismic.free_field import (
    FreeField,
    depth_reduction,
    free_field,
    poisson_of,
    shaking_of,
)
from ssi.formula import KIP_FOOT, Cited
from ssi.kernel import Floats
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.site_checks import site_keys

if TYPE_CHECKING:
    from ssi.frame import BoxFrame, Loads

_RIGIDITY = u.Kind("flexural rigidity", "kip·ft²/ft", "kN·m²/m")
_NOTATION = KIP_FOOT.knowing(
    **dict.fromkeys(("G", "Ks", "σv", "τ"), u.PRESSURE),
    **dict.fromkeys(("W", "H", "R"), u.LENGTH),
    **dict.fromkeys(("Δ", "ΔD"), u.THICKNESS),
    **dict.fromkeys(("P", "T", "EA"), u.LINE_LOAD),
    M=u.LINE_MOMENT,
    EI=_RIGIDITY,
)
_formula = _NOTATION.formula
_NCHRP, _WANG, _PENZIEN = "NCHRP 611", "Wang (1993)", "Penzien (2000)"
_STRAIN = _formula(_NCHRP, "τ = PGA σv Rd; γ = τ/G # with the stress at the underside")

_BOX_FLEXIBILITY = _formula(_WANG, "F = G W/(Ks H)")
RATIO_FULL_SLIP = _formula(_PENZIEN, "Rr = 4 (1 − ν) F/(2.5 − 3 ν + F) # full slip")
RATIO_NO_SLIP = _formula(_PENZIEN, "Rr = 4 (1 − ν) F/(3 − 4 ν + F) # no slip")
RATIO_NCHRP = _formula(_NCHRP, "Rr = 2 F/(1 + F) # up to a quarter low for a flexible box")
_SWAY = _formula(_NCHRP, "Δ = Rr γ H")
_RACKING_FORCE = _formula(_NCHRP, "P = Ks Δ # on the roof, in a shear flow round the box")

_RING_FLEXIBILITY = _formula(_WANG, "F = G R³/(3 EI)")
_COMPRESSIBILITY = _formula(_WANG, "C = 2 G R/(EA (1 − 2 ν))")
_SLIP_FACTOR = _formula(_WANG, "K1 = 12 (1 − ν)/(2 F + 5 − 6 ν) # full slip")
_SLIP_MOMENT = _formula(_WANG, "M = K1 G R² γ/3")
_SLIP_THRUST = _formula(_WANG, "T = M/R # full slip, and far too low if the soil grips")
_OVALING = _formula(_WANG, "ΔD = 2 M R²/(3 EI)")
_RING_RATIO = _formula(_PENZIEN, "Rr = ΔD/(γ R)")
_DIVISOR = _formula(_WANG, "N = F (3 − 2 ν + (1 − 2 ν) C) + C (2.5 − 8 ν + 6 ν²) + 6 − 8 ν")
_BONDED_THRUST = _formula(
    _WANG, "K2 = 1 + (F (1 − 2 ν) (1 − C) − 0.5 (1 − 2 ν)² C + 2)/N; T = K2 G R γ # no slip"
)
_BONDED_MOMENT = _formula("Höeg (1968)", "M = 2 (1 − ν) (2 + (1 − 2 ν) C) G R² γ/N # no slip")
_PENZIENS_THRUST = _formula(
    _PENZIEN,
    "α = 3 EI (3 − 4 ν)/(G R³); ΔD = 4 (1 − ν) γ R/(1 + α); T = 3 EI ΔD/R³"
    " # no slip, and far too low for a flexible pipe",
)


@dataclass(frozen=True)
class ClosedForms:
    """Design takes from ``used`` alone. The others are ``compared``."""

    used: dict[str, Cited]
    compared: dict[str, Cited]
    warnings: list[str]  # on the earthquake, by any method
    own_warnings: list[str]  # on what only the closed forms leave out

    def to_dict(self, system: u.System) -> dict[str, Any]:
        found = self.used | self.compared
        values = {k: x.kind.out(x.value, system) if x.kind else x.value for k, x in found.items()}
        steps = dict.fromkeys(step for each in found.values() for step in each.steps())
        lines = [str(line) for step in steps for line in step.own_lines(system)]
        return values | {"not_for_design": list(self.compared), "working": lines}


def ovaling(
    modulus: float | Cited, poisson: float, strain: float | Cited, radius: float, wall: RingWall
) -> tuple[dict[str, Cited], dict[str, Cited]]:
    """What design uses, the moment with slip and the thrust without; and the rest."""
    ground: dict[str, float | Cited] = {"G": modulus, "R": radius, "γ": strain}
    flexibility = _RING_FLEXIBILITY(G=modulus, R=radius, EI=wall.flexural)
    compressibility = _COMPRESSIBILITY(G=modulus, R=radius, EA=wall.axial, ν=poisson)
    moment = _SLIP_MOMENT(K1=_SLIP_FACTOR(ν=poisson, F=flexibility), **ground)
    change = _OVALING(M=moment, R=radius, EI=wall.flexural)
    divisor = _DIVISOR(F=flexibility, C=compressibility, ν=poisson)
    bonded: dict[str, float | Cited] = {"C": compressibility, "ν": poisson, "N": divisor, **ground}
    used = {
        "flexibility_ratio": flexibility,
        "compressibility_ratio": compressibility,
        "moment": moment,
        "thrust": _BONDED_THRUST(F=flexibility, **bonded),
        "racking": change,
        "racking_ratio": _RING_RATIO(ΔD=change, γ=strain, R=radius),
    }
    compared = {
        "no_slip_moment": _BONDED_MOMENT(**bonded),
        "full_slip_thrust": _SLIP_THRUST(M=moment, R=radius),
        "penzien_no_slip_thrust": _PENZIENS_THRUST(EI=wall.flexural, ν=poisson, **ground),
    }
    return used, compared


def racking_load(frame: "BoxFrame") -> "Loads":
    """A shear flow round the box, which is in balance, with a unit force on its roof."""
    senses = dict.fromkeys((*frame.tops, "right wall"), 1.0)
    senses |= dict.fromkeys((*frame.bottoms, "left wall"), -1.0)
    flows = (frame.line_load(name, axial=sense / frame.width) for name, sense in senses.items())
    return sum(flows, frame.no_load())


def racking_strain(moved: Floats, width: float, height: float) -> float:
    """Without any rigid turn. ``moved`` is (lower and upper, left and right corners, x and y)."""
    sway = (moved[1, :, 0] - moved[0, :, 0]).mean()
    tilt = (moved[:, 1, 1] - moved[:, 0, 1]).mean()
    return float(sway / height + tilt / width)


def _racking(
    case: Case, modulus: Cited, poisson: float, strain: Cited
) -> tuple[dict[str, Cited], dict[str, Cited]]:
    from ssi.frame import BoxFrame  # every run imports this module, and few need the frame
    from ssi.frame.of_a_case import frame_geometry

    in_plane = case.concrete.youngs_modulus / (1 - case.concrete.poisson**2)
    frame = BoxFrame(frame_geometry(case.box_geometry()), modulus=in_plane)
    joints = frame.solve(racking_load(frame), "none").displacements[0].reshape(2, -1, 3)
    sway = frame.height * racking_strain(joints[:, [0, -1]], frame.width, frame.height)
    words = "Ks, the force on the roof for a unit sway of the uncracked frame"
    stiffness = Cited(1 / sway, u.PRESSURE, "Frame analysis", words)
    flexibility = _BOX_FLEXIBILITY(G=modulus, W=frame.width, Ks=stiffness, H=frame.height)
    ratio = RATIO_FULL_SLIP(ν=poisson, F=flexibility)
    racking = _SWAY(Rr=ratio, γ=strain, H=frame.height)
    used = {
        "flexibility_ratio": flexibility,
        "racking_ratio": ratio,
        "racking": racking,
        "racking_force": _RACKING_FORCE(Ks=stiffness, Δ=racking),
    }
    compared = {
        "no_slip_racking_ratio": RATIO_NO_SLIP(ν=poisson, F=flexibility),
        "nchrp_racking_ratio": RATIO_NCHRP(F=flexibility),
    }
    return used, compared


def short_term_gain(case: Case) -> float:
    """Plastic is as stiff in an earthquake as when it is first loaded."""
    if not (case.pipe and case.pipe.is_plastic):
        return 1.0
    resin = case.plastic_wall().resin
    return resin.initial_modulus / resin.long_term_modulus


def shaken_ring(case: Case) -> tuple[float, RingWall]:
    """The radius of a pipe's axis, and its wall."""
    assert case.pipe
    wall, gain = ring_wall(case.pipe, case.concrete), short_term_gain(case)
    stiffer = wall._replace(axial=gain * wall.axial, flexural=gain * wall.flexural)
    return case.pipe.inside().span / 2 + wall.centroid, stiffer


def _strain(case: Case, field: FreeField, modulus: Cited) -> Cited:
    pga = shaking_of(case).pga
    if not pga:
        return Cited(field.mean_strain, None, "Input", "γ, seismic.shear_strain")
    depth = float(field.edges[-1])
    terms = (("z", depth, u.LENGTH),)
    reduction = Cited(float(depth_reduction(depth)), None, _NCHRP, "Rd, for the depth", terms)
    stress = float(np.interp(0.0, field.edges, field.total))
    return _STRAIN(PGA=pga, σv=stress, Rd=reduction, G=modulus)


def _left_out(case: Case, field: FreeField) -> list[str]:
    site = case.installation
    keys = [key for key in site_keys(case) if key.endswith(("side_fill", "cover_fill"))]
    keys += [f"installation.{key}" for key in site.soft_zones_by_key]
    keys += ["the backfill of the trench"] if site.trench_width else []
    keys += ["the unyielding foundation"] if site.foundation == "unyielding" else []
    near = field.strain[(field.middles > -field.height / 2) & (field.middles < field.height)]
    keys += ["the contrast between the soils at the culvert"] if near.max() > 3 * near.min() else []
    keys += ["the nearness of the surface"] if site.fill_height < field.height / 2 else []
    if not keys:
        return []
    return [
        "The closed forms for an earthquake are of deep, uniform ground, and leave out "
        f"{', '.join(keys)}. The soil model counts that."
    ]


def closed_forms(case: Case) -> ClosedForms:
    limits.refuse_what_is_not_covered(case)
    depth = 0.0 if case.installation.foundation == "unyielding" else case.outside_size()[1]
    field = free_field(case, -depth)
    warnings = limits.range_warnings(case, field)
    words = "G, strain-compatible, of the free field over the culvert's height"
    modulus = Cited(field.modulus, u.PRESSURE, "Free field", words)
    poisson = float(field.beside @ [poisson_of(case, soil) for soil in field.soils])
    strain = _strain(case, field, modulus)
    if case.box:
        used, compared = _racking(case, modulus, poisson, strain)
    else:
        used, compared = ovaling(modulus, poisson, strain, *shaken_ring(case))
    ground = {"shear_modulus": modulus, "shear_strain": strain}
    own = _left_out(case, field)
    if case.box and (flexibility := used["flexibility_ratio"].value) > 1:
        own.append(
            f"The box is more flexible than the ground (F = {flexibility:.2g}). A racked frame "
            "then understates the earthquake's shear and thrust, by up to half at F = 3, and past "
            'that its moment too. Use the soil model: design.earth_load = "finite-element".'
        )
    if case.pipe and case.pipe.material == "concrete":
        own.append(
            "The closed forms are those of a thin ring. A concrete wall may take a fifth more "
            'thrust; the soil model includes that: design.earth_load = "finite-element".'
        )
    return ClosedForms(ground | used, compared, warnings, own)
