"""What the gallery shows: for each thing, its commands and where its picture is."""

from collections.abc import Mapping
from dataclasses import dataclass, field

EXPLORER = "[data-figure=explorer] .view"


@dataclass(frozen=True)
class Exhibit:
    """``source`` is a file that the ``commands`` write.

    Of a report, the picture is the element ``part``. Before it is taken, each of the explorer's
    ``controls`` is set, by its label.
    """

    name: str
    title: str
    about: str
    commands: tuple[str, ...]
    source: str
    part: str = ""
    controls: Mapping[str, str | bool] = field(default_factory=dict)


def _explored(
    name: str, title: str, about: str, case: str, controls: Mapping[str, str | bool]
) -> Exhibit:
    command = f"ssi run studies/{case} --out {name}"
    return Exhibit(name, title, about, (command,), f"{name}/report.html", EXPLORER, controls)


def _captioned(words: str) -> str:
    return f"figure:has(figcaption:has-text('{words}'))"


_DESIGN = "ssi design studies/design.toml --out design"

GALLERY = {
    "Find the earth load": [
        _explored(
            "embankment",
            "A box under a high embankment",
            "The stiff box draws load from the soil beside it. [The soil model](theory.md) builds "
            "the fill lift by lift, and gives the pressure on each face.",
            "embankment.toml",
            {"On the structure": "normal"},
        ),
        _explored(
            "soft-zone",
            "Load that arches over a soft zone",
            "The crosses are the principal stresses, which pass round the dotted soft zone. "
            "[`ssi optimize`](studies.md#the-smallest-soft-zone) finds the least that serves.",
            "imperfect-trench.toml",
            {"Principal directions": True},
        ),
        _explored(
            "site",
            "A real site",
            "Twin boxes in a dug trench, in layered ground, under a flood. See [Sites](sites.md).",
            "site.toml",
            {"Soil": "material", "On the structure": "moment"},
        ),
        _explored(
            "pipe",
            "A flexible pipe",
            "A steel pipe flattens, and sheds load to the soil. See [Structures](structures.md).",
            "metal-pipe.toml",
            {"On the structure": "deformed"},
        ),
        Exhibit(
            "wheels",
            "Wheels in three dimensions",
            "[A truck](wheels.md) crosses the box, and its load spreads along the barrel too. "
            "These are the greatest and the least forces that it causes.",
            ("ssi run studies/wheels.toml --out wheels",),
            "wheels/report.html",
            "figure:has(img[src^='data:image/png'])",
        ),
        _explored(
            "deck",
            "A CANDE deck",
            "[An old deck](cande.md) runs on its own mesh.",
            "box.cid",
            {"On the structure": "moment", "Mesh": True},
        ),
        Exhibit(
            "filling",
            "A film of the filling",
            "[`ssi view`](reports.md#pyvista) makes pictures and films with PyVista.",
            (
                "ssi run studies/site.toml --out site",
                "ssi view site --zoom culvert --animation filling.gif",
            ),
            "filling.gif",
        ),
    ],
    "Design, check and rate": [
        Exhibit(
            "design",
            "A box, down to its bars",
            "[Design](design.md) chooses the thicknesses and the steel, and draws them.",
            (_DESIGN,),
            "design/section.svg",
        ),
        Exhibit(
            "package",
            "A calculation that can be checked by hand",
            "[The package](package.md) gives each formula, its numbers and its clause.",
            (_DESIGN,),
            "design/report.html",
            ".working:has(h4:has-text('flexure'))",
        ),
        Exhibit(
            "rating",
            "A load rating",
            "Each design, legal and permit vehicle gets its [rating factor](lrfd.md).",
            ("ssi rate studies/design-rating.toml --out rating",),
            "rating/report.html",
            "h2:has-text('Ratings') + .wide",
        ),
        Exhibit(
            "arch",
            "A long-span arch",
            "Design finds the plate of [an arch](lrfd-pipes.md), and its footings.",
            ("ssi design studies/arch.toml --out arch",),
            "arch/section.svg",
        ),
        Exhibit(
            "inlet",
            "A tapered inlet",
            "[An improved inlet](inlets.md) is designed slice by slice, with its wingwalls.",
            ("ssi design studies/inlet.toml --out inlet",),
            "inlet/section.svg",
        ),
        Exhibit(
            "table",
            "A fill-height table",
            "[The least and the greatest cover](tables.md), for each size and class.",
            ("ssi table studies/fill-heights.toml --out table",),
            "table/report.html",
            ".wide",
        ),
        Exhibit(
            "inventory",
            "An inventory",
            "[Every culvert in a spreadsheet](tables.md) is rated at once.",
            ("ssi inventory studies/inventory.csv --units US --out inventory",),
            "inventory/report.html",
            ".wide",
        ),
        Exhibit(
            "girder",
            "A prestressed box girder",
            "[Its strands and its concrete](girder.md) are chosen and checked.",
            ("ssi girder design studies/girder.toml --out girder",),
            "girder/report.html",
            "figure",
        ),
    ],
    "Study and calibrate": [
        Exhibit(
            "study",
            "A sweep",
            "[A study](studies.md) runs every combination of its keys, and plots them.",
            ("ssi study studies/study.toml --out study",),
            "study/report.html",
            "[data-figure=study]",
        ),
        Exhibit(
            "uncertainty",
            "Uncertain soil",
            "[Random samples](uncertainty.md) give the load's spread, and what causes it.",
            ("ssi study studies/study-uncertainty.toml --out uncertainty",),
            "uncertainty/report.html",
            _captioned("over the random samples"),
        ),
        Exhibit(
            "triaxial",
            "A soil from its triaxial tests",
            "[Duncan's parameters](soils.md) are fitted to the laboratory's curves.",
            ("ssi soil fit studies/triaxial.csv --out soil",),
            "soil/report.html",
            "figure",
        ),
        Exhibit(
            "calibration",
            "A soil from gauges in the field",
            "[Calibration](calibration.md) finds the stiffnesses that explain the readings. These "
            "readings are synthetic.",
            ("ssi calibrate studies/calibration.toml --out calibration",),
            "calibration/report.html",
            "figure",
        ),
    ],
}
