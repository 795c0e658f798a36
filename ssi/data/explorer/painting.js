// Cells as plotly shapes. One path holds all of one colour, which keeps a fine mesh quick.

const VIRIDIS = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725"];
const FAILURE_COLOURS = ["#efe9da", RED, "#7b52ab"];

function colourAt(share) {
  const place = share * (VIRIDIS.length - 1);
  const low = Math.min(Math.floor(place), VIRIDIS.length - 2);
  const channel = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  const mixed = (at) => channel(VIRIDIS[low], at) * (1 + low - place) + channel(VIRIDIS[low + 1], at) * (place - low);
  return `rgb(${[1, 3, 5].map((at) => Math.round(mixed(at)))})`;
}

function pathOf(points, closed = true) {
  return `M${points.map(([x, y]) => `${x.toFixed(5)},${y.toFixed(5)}`).join("L")}${closed ? "Z" : ""}`;
}

function shape(paths, { fill, line = fill, width = 0.6, dash }) {
  if (!paths.length) return [];
  const drawn = { type: "path", path: paths.join(""), xref: "x", yref: "y", layer: "below" };
  return [{ ...drawn, fillrule: "nonzero", fillcolor: fill ?? "rgba(0,0,0,0)", line: { color: line, width, dash } }];
}

/** The loops of nodes round a set of cells. A hole runs the other way round. */
function outlines(scene, cells) {
  const next = new Map();
  for (const cell of cells) {
    scene.cells[cell].forEach((from, i, nodes) => {
      const to = nodes[(i + 1) % nodes.length];
      const back = next.get(to)?.indexOf(from) ?? -1;
      if (back >= 0) next.get(to).splice(back, 1);
      else if (next.has(from)) next.get(from).push(to);
      else next.set(from, [to]);
    });
  }
  const loops = [];
  for (const [start, onward] of next) {
    while (onward.length) {
      const loop = [start];
      for (let node = onward.pop(); node !== start; node = next.get(node).pop()) loop.push(node);
      loops.push(loop);
    }
  }
  return loops;
}

function grouped(cells, keyOf) {
  const groups = new Map();
  for (const cell of cells) {
    const key = keyOf(cell);
    if (groups.has(key)) groups.get(key).push(cell);
    else groups.set(key, [cell]);
  }
  return groups;
}

/** The part of a polygon where a value, linear along each side, is at least `level`. */
function partAbove(polygon, values, level) {
  const kept = [];
  polygon.forEach((point, i) => {
    const j = (i + 1) % polygon.length;
    if (values[i] >= level) kept.push(point);
    if (values[i] >= level === values[j] >= level) return;
    const share = (level - values[i]) / (values[j] - values[i]);
    kept.push(point.map((own, k) => own + share * (polygon[j][k] - own)));
  });
  return kept;
}

/** Paints one stage. `place` gives each node's position, and `cells` are those near the view. */
class Painter {
  constructor(stage, cells, place) {
    this.stage = stage;
    this.scene = stage.scene;
    this.place = place;
    this.soil = cells.filter((cell) => this.scene.isSoil(cell));
    this.structure = cells.filter((cell) => !this.scene.isSoil(cell));
  }

  regions(cells) {
    return outlines(this.scene, cells).map((loop) => pathOf(loop.map(this.place)));
  }

  polygon(cell) {
    return this.scene.cells[cell].map(this.place);
  }

  materials() {
    const parts = [...grouped(this.soil, (cell) => this.scene.part(cell)).values()];
    return [...grouped(parts, (cells) => this.scene.material(cells[0]))].flatMap(([name, own]) => {
      const paths = own.flatMap((cells) => this.regions(cells));
      return shape(paths, { fill: this.scene.colours[name], line: "rgba(90,70,30,0.35)" });
    });
  }

  plasticPoints() {
    const groups = grouped(this.soil, (cell) => this.stage.failure(cell));
    return FAILURE_COLOURS.flatMap((fill, state) => shape(this.regions(groups.get(state) ?? []), { fill }));
  }

  /** A cell takes its lowest band whole, and each higher band is laid over its share of it. */
  bands(field, levels, smooth) {
    const count = levels.length - 1;
    const step = levels[1] - levels[0];
    const bandOf = (value) => Math.max(0, Math.min(count - 1, Math.floor((value - levels[0]) / step)));
    const valuesOf = smooth ? this.stage.cornerValues(field) : (cell) => [this.stage.value(field, cell)];
    const whole = Array.from({ length: count }, () => []);
    const pieces = Array.from({ length: count }, () => []);
    for (const cell of this.soil) {
      const values = valuesOf(cell);
      const lowest = bandOf(Math.min(...values));
      if (Number.isNaN(lowest)) continue;
      whole[lowest].push(cell);
      for (let band = lowest + 1; band <= bandOf(Math.max(...values)); band++) {
        const part = partAbove(this.polygon(cell), values, levels[band]);
        if (part.length) pieces[band].push(pathOf(part));
      }
    }
    return whole.flatMap((cells, band) =>
      shape([...this.regions(cells), ...pieces[band]], { fill: colourAt(band / (count - 1)) }),
    );
  }

  mesh() {
    const paths = [...this.soil, ...this.structure].map((cell) => pathOf(this.polygon(cell)));
    return shape(paths, { line: "rgba(31,41,51,0.45)", width: 0.35 });
  }

  /** The edges of soft zones, which a field's colours would hide. */
  softZones() {
    const cells = this.soil.filter((cell) => this.scene.material(cell) === "soft-zone");
    return shape(this.regions(cells), { line: "#fff", width: 1.3, dash: "dot" });
  }

  culvert() {
    const groups = grouped(this.structure, (cell) => this.scene.colours[this.scene.material(cell)]);
    const solids = [...groups].flatMap(([fill, cells]) => shape(this.regions(cells), { fill, line: "#52606d" }));
    const beams = this.stage.beams.map((nodes) => pathOf(nodes.map(this.place), false));
    return [...solids, ...shape(beams, { line: "#52606d", width: 2.5 })];
  }

  /** A cross in each square of `spacing`. Its arms are the principal stresses, to one scale. */
  principalDirections(spacing, greatest) {
    const crosses = new Map();
    for (const cell of this.soil) {
      const corners = this.polygon(cell);
      const [x, y] = [0, 1].map((k) => corners.reduce((sum, point) => sum + point[k], 0) / corners.length);
      const off = Math.hypot(x / spacing - Math.round(x / spacing), y / spacing - Math.round(y / spacing));
      const square = `${Math.round(x / spacing)},${Math.round(y / spacing)}`;
      if (!(crosses.get(square)?.off <= off)) crosses.set(square, { cell, x, y, off });
    }
    const pushing = [];
    const pulling = [];
    for (const { cell, x, y } of crosses.values()) {
      const { major, minor, angle } = principal(this.stage.stress(cell));
      for (const [stress, turn] of [[major, angle], [minor, angle + Math.PI / 2]]) {
        const arm = 0.48 * spacing * Math.min(Math.abs(stress) / greatest || 0, 1);
        const ends = [-arm, arm].map((along) => [x + along * Math.cos(turn), y + along * Math.sin(turn)]);
        (stress < 0 ? pulling : pushing).push(pathOf(ends, false));
      }
    }
    const halo = shape(pushing, { line: "rgba(255,255,255,0.7)", width: 2.6 });
    return [...halo, ...shape(pushing, { line: INK, width: 1.1 }), ...shape(pulling, { line: RED, width: 1.4 })];
  }
}

/** Of the soil in a box, in these stages. Corners are singular, so the extremes are left out. */
function rangeIn(box, stages, field) {
  const items = [];
  for (const stage of stages) {
    for (const cell of stage.cells) {
      const area = stage.scene.isSoil(cell) ? sharedArea(stage.scene.boxes[cell], box) : 0;
      const value = area > 0 ? stage.value(field, cell) : NaN;
      if (Number.isFinite(value)) items.push([value, area]);
    }
  }
  return items.length ? quantiles(items, [0.003, 0.997]) : [0, 1];
}

function levelsFor([low, high]) {
  const step = roundUp(Math.max(high - low, 1e-4 * Math.abs(high)) / 20 || 1);
  const first = Math.floor(low / step + 1e-6);
  const count = Math.max(Math.ceil(high / step - 1e-6) - first, 2);
  return Array.from({ length: count + 1 }, (_, i) => (first + i) * step);
}

/** An empty trace, for its colour bar. */
function colourBar(levels) {
  const count = levels.length - 1;
  const colorscale = levels.slice(1).flatMap((_, band) => {
    const colour = colourAt(band / (count - 1));
    return [[band / count, colour], [(band + 1) / count, colour]];
  });
  const tickvals = levels.filter((_, i) => count <= 10 || i % 2 === 0);
  const ticktext = tickvals.map((level) => shown(level, 6));
  const colorbar = { thickness: 12, outlinewidth: 0, xpad: 4, ypad: 0, x: 1, tickvals, ticktext };
  const marker = { color: [levels[0]], cmin: levels[0], cmax: levels[count], colorscale, colorbar };
  return { x: [null], y: [null], mode: "markers", marker, hoverinfo: "skip" };
}
