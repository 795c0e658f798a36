"""Examples from outside: boxes, and pipe of concrete, metal and plastic.

Each is read at second hand. The D-loads neglect traffic under deep fill, as their sources do. The
ACPA manual's own figures count the soil over the haunches, and have no water and no 1.10 for
Type 1. The plastic pipe's source gives no wall, so its figures test the formulas alone.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ssi import check_culvert, classical_loads, design_culvert, make_case
from ssi.design.lrfd_pipe import plastic_clauses
from ssi.design.lrfd_pipe.limits import Effect, summed
from ssi.design.lrfd_pipe.site import earth_factor
from ssi.design.reported import Result
from ssi.design.results import Check
from ssi.loads import plastic_pipe
from ssi.model import units as u
from ssi.model.case import Case
from ssi.roots import find_root

Table = dict[str, Any]

_HAUNCH_FILL = 0.1073  # of the outside width: (4 − π)/8


def _named(result: Result, name: str) -> Check:
    return next(check for check in result._outcome.checks if check.name == name)


def _term(check: Check, symbol: str) -> float:
    steps = (step for cited in check.basis for step in cited.steps())
    return next(x.value for x in steps if x.formula and x.formula.statements[-1].name == symbol)


def _truck_without_impact(result: Result) -> float:
    truck = next(x for x in result.to_dict()["tables"]["live_load"] if x["vehicle"] == "truck")
    return u.PRESSURE.read(truck["pressure"], result.case.units) / (1 + truck["impact"])


def _greatest_cover(case: Case) -> float:
    """At which a check under load first fails, beyond the depth where traffic matters."""

    def excess(fill: float) -> float:
        governing = check_culvert(case.with_(fill_height=f"{fill} ft")).governing_under_load
        assert governing
        return governing["ratio"] - 1

    return find_root(excess, 10.0, 500.0, 1e-6)


def _of_a_case_file(case: Case, wanted: Table) -> Table:
    def checked() -> Result:
        return check_culvert(case)

    def plates() -> list[Case]:
        """With the seams of the product's own table."""
        sheets = (f"{inches} in" for inches in wanted["thickness_in"])
        return [case.with_(pipe={"thickness": x, "seam_strength": None}) for x in sheets]

    def top_load() -> float:
        return u.LINE_LOAD.read(classical_loads(case).top_loads["aashto"], case.units)

    figures: dict[str, Callable[[], Any]] = {
        "passed": lambda: checked().passed,
        "concrete_yd3_per_ft": lambda: (checked()._outcome.concrete_volume or 0) / 27,
        "effective_density": lambda: checked().effective_density,
        "ev_kpa": lambda: checked()._outcome.earth.pressure / u.KPA,
        "truck_pressure_without_impact_kpa": lambda: _truck_without_impact(checked()) / u.KPA,
        "service_thrust_kip_per_ft": lambda: _term(_named(checked(), "wall area"), "T") / u.KIP,
        "wall_area_in2_per_ft": lambda: _named(checked(), "wall area").demand / u.INCH**2,
        "buckling_stress_psi": lambda: _term(_named(checked(), "buckling"), "fcr") / u.PSI,
        "thickness_in": lambda: [x.metal_wall().thickness / u.INCH for x in plates()],
        "seam_kip_per_ft": lambda: [x.metal_wall().seams["bolted"] / u.KIP for x in plates()],
        "greatest_cover_ft": lambda: [_greatest_cover(x) for x in plates()],
        "aashto_top_load_kip_per_ft": lambda: top_load() / u.KIP,
    }
    return {key: figures[key]() for key in wanted if key != "tolerance"}


def _pipe(given: Table, wall: Table, options: Table) -> Case:
    options = options | {"neglect_deep_live_load": True}
    if given.get("live_load") == "neglected":
        options["live_load"] = "none"
    return make_case(
        {
            "units": "US",
            "pipe": {"diameter": f"{given['diameter_in']} in", **wall},
            "installation": {"fill_height": given["fill_ft"]},
            "soil": {"fill": {"name": "reference-fill", "unit_weight": given["soil_pcf"]}},
            "design": {
                "method": "lrfd",
                "pipe": options,
                "lrfd": {"factors": {"eta": given.get("eta", 1.05)}},
            },
        }
    )


def _d_load(given: Table) -> Table:
    options = {"standard_installation": given["installation"]}
    case = _pipe(given, {"thickness": given["wall_in"]}, options)
    found = design_culvert(case).to_dict()
    loads = {row["load"]: row for row in found["tables"]["d_load"]}
    wheels = loads.get("LL+IM", {"weight": 0.0, "bedding_factor": None})
    deeper = given["fill_ft"] + _HAUNCH_FILL * case.outside_size()[0]
    manual = design_culvert(case.with_(fill_height=deeper)).to_dict()["tables"]["d_load"][0]
    span = given["diameter_in"] * u.INCH
    by_lrfd = {
        "earth_lb_per_ft": loads["EV"]["weight"] * u.KIP,
        "water_lb_per_ft": loads["WA"]["weight"] * u.KIP,
        "live_lb_per_ft": wheels["weight"] * u.KIP,
        "live_bedding_factor": wheels["bedding_factor"],
        "d_load": found["details"]["required_d_load"],
        "class": found["details"]["strength_class"],
    }
    return {
        **by_lrfd,
        **{f"lrfd_{key}": value for key, value in by_lrfd.items()},
        "manual_earth_lb_per_ft": manual["weight"] * u.KIP,
        "manual_d_load": manual["weight"] * u.KIP / manual["bedding_factor"] / span,
    }


def _metal(given: Table) -> Table:
    wall = {"corrugation": given["corrugation"], "thickness": given["thickness_in"]}
    result = check_culvert(_pipe(given, wall | {"material": given.get("material", "steel")}, {}))
    return {
        "factored_thrust_kip_per_ft": _named(result, "wall area").demand / u.KIP,
        "buckling_stress_ksi": _term(_named(result, "buckling"), "fcr") / u.KSI,
        "flexibility_in_per_kip": _named(result, "handling").demand / u.INCH * u.KIP,
    }


def _plastic(given: Table) -> Table:
    outside = given["outside_diameter_in"] * u.INCH
    site = {"diameter_in": given["outside_diameter_in"], "fill_ft": 1, "soil_pcf": 120}
    case = _pipe(given | site, {"material": "hdpe"}, {})
    arching = plastic_pipe.VERTICAL_ARCHING(SH=given["hoop_stiffness"])
    level = outside / 2 + given["water_psf"] / u.WATER_UNIT_WEIGHT
    earth = plastic_clauses.EARTH(VAF=arching, Psp=given["prism_psf"], Do=outside)
    water = plastic_clauses.WATER(γw=u.WATER_UNIT_WEIGHT, Hw=level, Do=outside)
    effects = [Effect("EV", earth_factor(case), earth), Effect("GW", given["eta"], water)]
    modulus = plastic_pipe.constrained_modulus(given["backfill"], given["prism_psf"])
    return {
        "ms_ksi": modulus.value / u.KSI,
        "vaf": arching.value,
        "factored_permanent_thrust_lb_per_ft": summed("Tu", "", effects).value,
    }


def compute(case: Table, folder: Path) -> Table:
    if "case" in case:
        return _of_a_case_file(make_case(case["case"], folder=folder), case["expect"])
    given = case["input"]
    method = _metal if "corrugation" in given else _plastic if "backfill" in given else _d_load
    found = method(given)
    return {key: found[key] for key in case["expect"] if key != "tolerance"}
