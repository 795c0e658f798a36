"""A case: one buried culvert, described once."""

import copy
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, TypeVar, cast

from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from ssi.displayed import Displayed
from ssi.errors import InputError
from ssi.model import defaults
from ssi.model import units as u
from ssi.model.analysis import Analysis, Interface
from ssi.model.box import Box, BoxGeometry, Concrete
from ssi.model.corrugations import MetalWall
from ssi.model.design import Design
from ssi.model.geometry import Geometry
from ssi.model.inputs import Input, list_inputs, suspicious_inputs
from ssi.model.installation import Installation, Marston
from ssi.model.open_bottom import Arch, Footing, ThreeSided
from ssi.model.pipe import Liner, Pipe, PipeGeometry
from ssi.model.plastics import PlasticWall
from ssi.model.provenance import note_seed
from ssi.model.random_soil import RandomSoil
from ssi.model.reading import decode, parse_toml, read_bytes, refuse_deep
from ssi.model.schema import BadKey, S, Section, suggestion, system_of, tidy_key, validate
from ssi.model.seismic import Seismic, idle_seismic_keys
from ssi.model.site import Water
from ssi.model.site_checks import refuse_impossible_site, soils_by_key
from ssi.model.soils import Soils, has_assumed_poisson
from ssi.model.title_block import TitleBlock, input_digest
from ssi.model.wheels import Wheels

# Tables that may be written as a bare name, with the name that they take when left out.
_NAMED_TABLES = {"soil.fill": "reference-fill", "soil.ground": "reference-ground"}
STRUCTURES = ("box", "pipe", "arch", "frame")
_OTHER_FILES = {
    "sizes": ("fill-height table", "table"),
    "classes": ("fill-height table", "table"),
    "case": ("study", "study"),
    "bridge": ("girder", "girder"),
}

T = TypeVar("T")


class Case(Section, Displayed):
    """A buried culvert. Make one with `load_case` or `make_case`; read it with `get`."""

    format_version: Literal[1] = Field(1, description="Version of the case-file format.")
    title: str = Field("", description="Heads the reports.")
    units: u.System = Field("US", description="How bare numbers are read and results are shown.")
    materials: u.System | None = Field(
        None,
        description='"SI" makes the defaults metric: 30 MPa concrete, 420 MPa bars in millimetre '
        "sizes, and 50 mm of cover. Left out, they are the US ones, with the bars of `units`.",
    )
    box: Box | None = Field(None, description="The culvert, if it is a box.")
    pipe: Pipe | None = Field(None, description="The culvert, if it is a pipe.")
    arch: Arch | None = Field(None, description="The culvert, if it is an arch or a metal box.")
    frame: ThreeSided | None = Field(None, description="The culvert, if it is a three-sided frame.")
    footing: Footing | None = Field(None, description="Under an arch or a frame.")
    liner: Liner | None = Field(None, description="Inside a pipe.")
    concrete: Concrete = Field(default_factory=Concrete, validate_default=True)
    installation: Installation
    soil: Soils = Field(default_factory=Soils)
    water: Water | None = Field(None, description="Groundwater, and water in the culvert.")
    seismic: Seismic | None = Field(None, description="An earthquake.")
    random_soil: RandomSoil | None = Field(None, description="Soil that varies with position.")
    wheels: Wheels | None = Field(None, description="A vehicle, in three dimensions.")
    interface: Interface = Field(default_factory=Interface)
    analysis: Analysis = Field(default_factory=Analysis, validate_default=True)
    marston: Marston = Field(default_factory=Marston)
    design: Design = Field(default_factory=Design, validate_default=True)
    report: TitleBlock = Field(default_factory=TitleBlock)

    for_a_list: ClassVar[str] = (
        "takes one value; to try several, list them under [grid] in a study, and use `ssi study`"
    )

    _written: dict[str, Any] = PrivateAttr(default_factory=dict)
    _origin: str = PrivateAttr("case")
    _folder: Path = PrivateAttr(Path())
    _remarks: tuple[str, ...] = PrivateAttr(())
    _mesh_bytes: bytes | None = PrivateAttr(None)
    _logs: tuple[Path, ...] = PrivateAttr(())

    @field_validator("concrete", "design", "footing")
    @classmethod
    def _takes_metric_defaults(cls, table: S, info: ValidationInfo) -> S:
        is_metric = table is not None and info.data.get("materials") == "SI"
        return defaults.made_metric(table) if is_metric else table

    @field_validator("design")
    @classmethod
    def _takes_the_defaults_of_its_structure(cls, design: Design, info: ValidationInfo) -> Design:
        pipe, arch, site = (info.data.get(key) for key in ("pipe", "arch", "installation"))
        if info.data.get("frame"):
            return defaults.for_a_frame(design)
        ring = pipe or arch
        if site is None or ring is None:
            return design
        cover = 25 * u.MM if info.data.get("materials") == "SI" else u.INCH
        design = defaults.with_defaults(design, cover=cover)
        if arch or ring.follows_lrfd(design.named_method):
            return defaults.for_a_ring_by_lrfd(design, ring, site.compacted_side_fill)
        fe = 1.0 if ring.is_metal else 1.2 if site.compacted_side_fill else 1.5  # of FHWA-IP-83-6
        return defaults.with_defaults(design, earth_load=fe)

    @field_validator("design")
    @classmethod
    def _takes_the_water_table(cls, design: Design, info: ValidationInfo) -> Design:
        water, is_ring = info.data.get("water"), info.data.get("pipe") or info.data.get("arch")
        if water is None or water.highest is None:
            return design
        return defaults.under_water(design, "pipe" if is_ring else "lrfd", max(water.highest, 0.0))

    @field_validator("analysis")
    @classmethod
    def _lays_a_pipe_with_its_haunches(cls, analysis: Analysis, info: ValidationInfo) -> Analysis:
        """Alone on its narrow cradle, a pipe would punch into unconfined hyperbolic ground."""
        if info.data.get("arch") or info.data.get("frame"):
            return defaults.with_defaults(analysis, structure="beam")
        if info.data.get("pipe") is None:
            cracks = getattr(info.data.get("concrete"), "cracked", False) and not analysis.mesh_file
            is_beams = cracks or analysis.needs_beams
            return defaults.with_defaults(analysis, structure="beam") if is_beams else analysis
        return defaults.with_defaults(analysis, structure_with_first_lift=True, structure="beam")

    @model_validator(mode="after")
    def _has_one_culvert(self) -> Self:
        given = [key for key in STRUCTURES if getattr(self, key)]
        if not given:
            raise BadKey("box", "is missing; add it, or [pipe], [arch] or [frame]")
        if given[1:]:
            raise BadKey(given[1], f"a case has one culvert; remove [{given[1]}] or [{given[0]}]")
        if self.footing and not (self.arch or self.frame):
            raise BadKey("footing", f"is for an [arch] or a [frame], not a [{given[0]}]; remove it")
        if self.footing and self.frame:
            self.footing.refuse_misfit(self.frame.inside(), self.frame.wall or self.frame.thickness)
        elif self.footing and self.arch:
            self.footing.refuse_misfit(self.arch.inside(), self.arch.depth)
        if self.analysis.slotted_joints and not (self.walled and self.walled.is_metal):
            raise BadKey("analysis.slotted_joints", "are for a metal pipe or arch; remove them")
        if self.liner:
            self._check_the_liner(self.liner)
        return self

    def _check_the_liner(self, liner: Liner) -> None:
        if self.pipe is None:
            raise BadKey("liner", "needs the old pipe that it lines; give that as [pipe]")
        for table in (self.pipe, liner):
            if table.depth is None:
                raise BadKey(f"{table.table}.thickness", "is missing; a lined pipe needs it")
        if not liner.fits_in(self.pipe.faces()):
            raise BadKey("liner", "does not fit in the pipe; check its size, wall and gap_below")

    def _is_sized(self) -> bool:
        if table := self.box or self.frame:
            return table.has_thicknesses
        return self.walled is not None and self.walled.depth is not None

    def _least_width(self) -> float:
        """Outside, with any footings; or of the opening, while design has yet to give it walls."""
        if self.box:
            return self.outside_size()[0] if self._is_sized() else sum(self.box.spans)
        table = self.frame or self.walled
        assert table
        return self.geometry().overall_width if self._is_sized() else table.inside().span

    @model_validator(mode="after")
    def _culvert_fits_its_installation(self, info: ValidationInfo) -> Self:
        width = self.installation.overall_width(self._least_width())
        shown = u.LENGTH.show(width, system_of(info))
        trench, bedding = self.installation.trench_width, self.installation.bedding
        if trench and trench < width * (1 - 1e-9):
            raise BadKey(
                "installation.trench_width",
                f"the trench is narrower than the culvert; make it at least {shown}",
            )
        if bedding and bedding.width and bedding.width < width * (1 - 1e-9):
            raise BadKey("installation.bedding.width", f"must be at least the culvert's, {shown}")
        if max(self.analysis.stop_at, default=0) > self.installation.soil_height * (1 + 1e-9):
            raise BadKey("analysis.stop_at", "must not exceed the height of the fill's soil")
        refuse_impossible_site(self, width, self.outside_size()[1] if self._is_sized() else None)
        return self

    @property
    def walled(self) -> Pipe | Arch | None:
        """The table of a culvert that has one wall all round."""
        return self.pipe or self.arch

    @property
    def structure_name(self) -> str:
        """Such as "box", "three-sided frame" or "lined steel pipe-arch"."""
        table = self.frame or self.walled
        if table is None:
            return "box"
        return f"lined {table.name}" if self.liner else table.name

    @property
    def is_flexible(self) -> bool:
        """Whether the culvert is of metal or plastic."""
        return bool(self.walled and not self.walled.is_concrete)

    def _naming_the_file(self, find: Callable[[], T]) -> T:
        try:
            return find()
        except InputError as error:
            raise InputError(f"{self._origin}: {error}") from None

    def box_geometry(self) -> BoxGeometry:
        """Of a box, or of a three-sided frame as one with no floor."""
        if self.frame:
            return self._naming_the_file(self.frame.as_a_box)
        if self.box is None:
            raise self.error("box", "is missing; this needs a box")
        return self._naming_the_file(self.box.geometry)

    def pipe_geometry(self) -> PipeGeometry:
        """Of a circle or an ellipse, by its arcs."""
        if self.pipe is None:
            raise self.error("pipe", "is missing; this needs a pipe")
        return self._naming_the_file(self.pipe.geometry)

    def geometry(self) -> Geometry:
        """Of any culvert but a closed box. A liner is `liner.placed_in` this."""
        table = self.frame or self.walled
        if table is None:
            raise self.error("pipe", "is missing; this needs a pipe, an arch or a frame")
        faces = self._naming_the_file(table.faces)
        return self.footing.under(faces) if self.footing else faces

    def metal_wall(self) -> MetalWall:
        if self.walled is None or not self.walled.is_metal:
            raise self.error("pipe.material", "this needs a metal pipe")
        return self._naming_the_file(self.walled.wall)

    def plastic_wall(self) -> PlasticWall:
        if self.pipe is None or not self.pipe.is_plastic:
            raise self.error("pipe.material", "this needs a plastic pipe")
        return self._naming_the_file(self.pipe.plastic_wall)

    def outside_size(self) -> tuple[float, float]:
        """Outside width Bc and height Hc, in feet, without any footings."""
        shape: BoxGeometry | PipeGeometry | Geometry
        if self.box:
            shape = self.box_geometry()
        elif self.pipe and self.pipe.has_four_arcs:
            shape = self.pipe_geometry()
        else:
            shape = self.geometry()
        return shape.width, shape.height

    @property
    def overburden(self) -> float:
        """γ·H at the top of the culvert, in psf, without any surcharge."""
        return self.soil.fill.unit_weight * self.installation.fill_height

    def error(self, key: str, problem: str) -> InputError:
        """An error that blames one key of this case."""
        written = next((item.written for item in self.inputs() if item.key == key), None)
        value = "" if written is None else f" = {written!r}"
        return InputError(f"{self._origin}: {key}{value}: {problem}")

    @property
    def files(self) -> list[Path]:
        """The files that the case was read from, which no output may replace."""
        own = self._folder / Path(self._origin).name
        return [own, *filter(None, [self.analysis.mesh_file]), *self._logs]

    def inputs(self) -> list[Input]:
        """Every value, written or default."""
        return list(list_inputs(self, self._written))

    @property
    def warnings(self) -> list[str]:
        """What looks wrong in the input, though it is allowed."""
        warnings = [*self._remarks, *suspicious_inputs(iter(self.inputs()), self.units)]
        if "units" not in self.model_fields_set:
            warnings.append('units is not given, so bare numbers are read as "US" (ft, in, pcf).')
        if (
            self.pipe
            and self.is_flexible
            and not self.liner
            and "concrete" in self.model_fields_set
        ):
            kind = "metal" if self.pipe.is_metal else "plastic"
            warnings.append(f"[concrete] has no effect on a {kind} pipe.")
        warnings += [
            f"{key}: the source of {soil.name} gives no volume law, so its Poisson's ratio is "
            "assumed. Give your own `poisson`."
            for key, soil in soils_by_key(self)
            if has_assumed_poisson(soil)
        ]
        warnings += idle_seismic_keys(self.seismic, soils_by_key(self))
        if "k_mu" in self.marston.model_fields_set and self.installation.type != "trench":
            kind = self.installation.type
            warnings.append(f"marston.k_mu has no effect on type = {kind!r}; it is for a trench.")
        if self.interface.type != "hyperbolic":
            unused = self.interface.model_fields_set - {"type", "normal_stiffness_factor"}
            warnings += [
                f"interface.{key} has no effect on a {self.interface.type} interface."
                for key in sorted(unused)
            ]
        return warnings

    def get(self, key: str) -> Any:
        """The value of a dotted key such as ``"box.span"``, in the case's units."""
        values = {item.key: item.out(self.units) for item in self.inputs()}
        listed = [value for name, value in values.items() if name.rsplit("[", 1)[0] == key]
        if key not in values and not listed:
            raise self.error(key, f"has no value; {suggestion(key, values)}")
        return values.get(key, listed)

    def with_(self, changes: Mapping[str, Any] | None = None, /, **tables: Any) -> "Case":
        """A validated copy with some keys changed, as if they were written in the case file.

        ``case.with_({"box.rise": "2 m"})``, ``case.with_(box={"rise": 7})`` and
        ``case.with_(rise=7)`` all work; the last needs a key that only one table has.
        None removes a key.
        """
        changes = {**(changes or {}), **tables}
        refuse_deep(changes, self._origin)
        written = self.to_dict()
        for key, value in changes.items():
            path = dotted_key(self, ".".join(map(tidy_key, key.split("."))))
            try:
                _assign(written, path.split("."), _tidy_tree(value))
            except BadKey as error:
                raise self.error(key, str(error)) from None
        if tidy_key(written.get("units", "US")) != tidy_key(self.units):
            raise self.error("units", "cannot change, as every bare number would change with it")
        if "boring_log" in written.get("soil", {}):
            written["soil"].pop("layers", None)  # those of an earlier log
        case = make_case(written, origin=self._origin, folder=self._folder)
        case._logs = (*self._logs, *case._logs)
        return case.with_remarks(*(x for x in self._remarks if x not in case._remarks))

    def with_remarks(self, *remarks: str) -> "Case":
        """A copy that also warns of these, such as what a deck's reader corrected."""
        case = self.model_copy()
        case._remarks = (*self._remarks, *remarks)
        return case

    def mesh_bytes(self) -> bytes:
        """The contents of ``mesh_file``: those that the case was given, or else the file's."""
        if self._mesh_bytes is not None:
            return self._mesh_bytes
        if self.analysis.mesh_file is None:
            raise self.error("analysis.mesh_file", "is missing")
        try:
            return read_bytes(self.analysis.mesh_file)
        except InputError as error:
            raise self.error("analysis.mesh_file", str(error)) from None

    def with_mesh_bytes(self, contents: bytes) -> "Case":
        """A copy that is solved on these contents, whatever becomes of its ``mesh_file``."""
        case = self.model_copy()
        case._mesh_bytes = contents
        return case

    def __repr__(self) -> str:
        return f"make_case({self._written!r})"  # the attributes would show internal units

    __str__ = __repr__

    def to_dict(self) -> dict[str, Any]:
        """The case as it was written, ready for `make_case` or a TOML writer."""
        return copy.deepcopy(self._written)


def digest_of(case: Case) -> str:
    """Changes with any value, and with the contents of a mesh file."""
    return input_digest(case.inputs(), case.mesh_bytes() if case.analysis.mesh_file else b"")


def dotted_key(case: Case, key: str) -> str:
    """A key with the name of its table, where only one table has it."""
    if "." in key or key in Case.model_fields:
        return key
    owners = [
        f"{name}.{key}"
        for name, table in case
        if isinstance(table, Section) and key in type(table).model_fields
    ]
    if len(owners) > 1:
        raise case.error(key, f"is ambiguous; write {' or '.join(owners)}")
    return owners[0] if owners else key


def earth_load_inputs(case: Case) -> list[Input]:
    """Every value but those of `[design]`, which the earth load does not use."""
    return [item for item in case.inputs() if not item.key.startswith(("design.", "report."))]


def _with_defaults(table: S, **defaults: Any) -> S:
    """The table with other values for keys that were left out. They stay marked as defaults."""
    given = table.model_fields_set
    values = dict(table) | {key: value for key, value in defaults.items() if key not in given}
    return cast(S, type(table).model_construct(set(given), **values))


def _tidy_tree(value: Any) -> Any:
    """A copy with tidy keys and plain Python values."""
    if isinstance(value, Mapping):
        return {tidy_key(key): _tidy_tree(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_tidy_tree(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _assign(table: Any, path: list[str], value: Any, above: str = "") -> None:
    """Set one dotted key. A table merges into the old one, unless it names another soil."""
    key, _, index = path[0].rstrip("]").partition("[")
    here = above + key
    slot: Any = key
    if index:
        table, slot = table.get(key), int(index) - 1 if index.isdigit() else -1
        if not isinstance(table, list) or not 0 <= slot < len(table):
            raise BadKey(here, f"{here} has no item {index}; items count from 1")
    merges = isinstance(value, dict) and not value.keys() & {"model", "name"}
    if len(path) == 1 and not merges:
        table[slot] = value
        if value is None:
            del table[slot]
        return
    inner = table[slot] if index else table.get(key, _NAMED_TABLES.get(here, {}))
    table[slot] = inner = {"name": inner} if isinstance(inner, str) else inner
    if not isinstance(inner, dict):
        raise BadKey(here, f"{here} is not a table")
    changes = [(path[1:], value)] if path[1:] else [(k.split("."), v) for k, v in value.items()]
    for rest, item in changes:
        _assign(inner, rest, item, f"{here}.")


def written_with(table: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a case's tables, whole or not, with some full dotted keys set."""
    written: dict[str, Any] = _tidy_tree(table)
    for key in sorted(changes, key=lambda key: key.count(".")):
        try:
            _assign(written, key.split("."), _tidy_tree(changes[key]))
        except BadKey as error:
            raise InputError(f"{key}: {error}") from None
    return written


def make_case(table: Mapping[str, Any], *, origin: str = "case", folder: Path = Path()) -> Case:
    """A case from a dictionary laid out like a case file."""
    case = validate(Case, table, origin, folder)
    if case.random_soil:
        note_seed("random_soil.seed", case.random_soil.seed)
    case._written, case._origin, case._folder = _tidy_tree(table), origin, folder
    return _with_its_log_read(case) if case.soil.boring_log else case


def _with_its_log_read(case: Case) -> Case:
    """The layers are written into the case, so that its copies need no file."""
    from ssi.model.boring_log import read_boring_log

    for key in case.soil.model_fields_set & {"ground", "layers"}:
        raise case.error(f"soil.{key}", "soil.boring_log takes its place; remove one of them")
    path = case._folder / str(case.soil.boring_log).replace("\\", "/")
    try:
        log = read_boring_log(path, case.units)
    except InputError as error:
        raise case.error("soil.boring_log", str(error)) from None
    case = case.with_({"soil.boring_log": None, "soil.layers": log.layers})
    case._logs = (*case._logs, path)
    return case.with_remarks(*log.remarks)


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and validate a case file. Raises `InputError`, naming the key."""
    path = Path(path)
    decoded = decode(path)
    table = parse_toml(decoded, path)
    for key, (kind, command) in _OTHER_FILES.items():
        if key in map(tidy_key, table) and "installation" not in map(tidy_key, table):
            raise InputError(f"{path}: is a {kind} file, not a case; `ssi {command}` takes it")
    case = make_case(table, origin=str(path), folder=path.absolute().parent)
    return case.with_remarks(decoded.guess) if decoded.guess else case
