"""The unit in which a deck's named fields are typed. A field that is not here is a pure number."""

_NAMES = {
    "in": (
        "thickness, default thickness, web thickness, ring thickness, haunch width, haunch height, "
        "cover, inner cover, outer cover, inner bar spacing, outer bar spacing, slot length, "
        "allowed crack width, period, depth, length, inner face to centroid, gap, "
        "diameter, vertical diameter, half span, half rise, rise, rise of the side, "
        "top radius, corner radius, side radius, bedding depth, "
        "footing depth, footing width outside, footing width inside, "
        "footprint length, footprint width, wheel spacing, Wmin, Wcrit"
    ),
    "ft": "fill height, trench depth, trench width, trench gap",
    "psi": (
        "modulus, modulus after yield, short-term modulus, long-term modulus, C11, C12, C22, C33, "
        "f'c, yield stress, steel yield stress, seam strength, slip stress, failure stress, "
        "short-term strength, long-term strength, cohesion, tension cut-off, "
        "pressure, overburden pressure"
    ),
    "pcf": "unit weight",
    "pci": "density",
    "lb/in": "tension limit, weight",
    "in²/in": "area, steel, inner steel, outer steel",
    "in³/in": "section modulus, plastic modulus",
    "in⁴/in": "moment of inertia",
    "%": "allowed deflection",
    "°": (
        "angle, web angle, top angle, corner angle, side angle, angle at the foot, "
        "friction angle, drop in friction angle, dilation angle"
    ),
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split(", ")}


def unit_of(tag: str, name: str) -> str:
    """``name`` is the one that the reader gives the field."""
    if name == "cover" and tag.startswith("C-"):  # of soil, and not of concrete over the bars
        return "ft"
    return _UNITS.get(name.partition(",")[0], "")
