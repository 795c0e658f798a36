// One drawing of the scene, to true scale, which redraws itself as it is zoomed.

const VIEW_CONFIG = { ...PLOT_CONFIG, modeBarButtons: [["zoom2d", "pan2d"]], doubleClick: false, scrollZoom: true };
const WATER = "#29b6f6";
const NEAR_PIXELS = 9;

class View {
  /** `shape` is the height of the drawing over its width. */
  constructor(holder, scene, settings, shape) {
    this.scene = scene;
    this.shape = shape;
    const usual = { field: "", diagram: "", frame: scene.frames.length - 1, smooth: true, times: 0 };
    this.settings = { ...usual, ...settings };
    this.heading = element("div", { className: "heading" });
    this.plot = element("div", { className: "plot" });
    this.key = element("div", { className: "key" });
    this.tip = element("div", { className: "tip", hidden: true });
    holder.append(element("div", { className: "view" }, this.heading, this.plot, this.key, this.tip));
    this.zoomTo(settings.window);
    this.listen();
    refits.push(() => this.draw());
  }

  listen() {
    this.plot.on("plotly_relayout", (changes) => {
      if (!Object.keys(changes).some((key) => key.includes("range"))) return;
      this.wanted = [...this.plot.layout.xaxis.range, ...this.plot.layout.yaxis.range];
      this.draw();
    });
    // Without Ctrl the wheel scrolls the page.
    const leaveToPage = (event) => event.ctrlKey || event.metaKey || event.stopPropagation();
    this.plot.addEventListener("wheel", leaveToPage, { capture: true, passive: true });
    this.plot.addEventListener("mousemove", (event) => this.point(event));
    this.plot.addEventListener("mouseleave", () => (this.tip.hidden = true));
    this.plot.addEventListener("dblclick", () => this.zoomTo(this.settings.window));
  }

  /** With no name, to the structure and its diagram. */
  zoomTo(name) {
    const { windows } = this.scene;
    const room = reachOf(this.scene, this.settings.diagram) + 0.14 * diagramSize(this.scene);
    this.settings.window = name;
    this.wanted = name ? (windows[name] ?? windows.Model) : widened(windows.structure, room);
    this.draw();
  }

  change(settings) {
    Object.assign(this.settings, settings);
    this.draw();
  }

  /** Widens the wanted box to the proportions of the drawing. */
  fit() {
    const hasBar = this.settings.field && this.settings.field !== "material" && this.settings.field !== "plastic";
    this.margin = { l: 38, r: hasBar ? 64 : 8, t: 6, b: 34, autoexpand: false };
    this.width = widthOf(this.plot);
    this.height = Math.round(Math.max(this.width * this.shape, 170));
    const across = this.width - this.margin.l - this.margin.r;
    const up = this.height - this.margin.t - this.margin.b;
    const [left, right, bottom, top] = this.wanted;
    this.pixel = Math.max((right - left) / across, (top - bottom) / up);
    this.box = widened(this.wanted, (across * this.pixel - right + left) / 2, (up * this.pixel - top + bottom) / 2);
  }

  place(node) {
    const at = this.scene.points[node];
    const scale = this.settings.times * this.scene.movementSize;
    return scale ? this.stage.moved(node).map((moved, k) => at[k] + scale * moved) : at;
  }

  /** The soil's shapes, with what explains their colours. */
  soil(painter, stages) {
    const { scene, settings } = this;
    const field = FIELDS[settings.field];
    if (!field) return { shapes: [] };
    if (settings.field === "material") {
      const names = [...new Set(this.stage.cells.map((cell) => scene.material(cell)))];
      const key = names.map((name) => [name, scene.colours[name]]);
      return { shapes: painter.materials(), title: settings.mesh ? "Mesh" : field.title, key };
    }
    const hasStrength = stages.some((stage) => stage.frame.level.some((level) => level > 0));
    const remark = hasStrength || field.unit ? "" : ": none, as no soil here has a strength";
    if (settings.field === "plastic") {
      const key = FAILURES.map((name, state) => [name, FAILURE_COLOURS[state]]);
      return { shapes: painter.plasticPoints(), title: field.title + remark, key };
    }
    const levels = levelsFor(field.limits ?? rangeIn(this.box, stages, field));
    const title = field.unit ? `${field.title}, ${scene.units[field.unit]}` : field.title + remark;
    return { shapes: [...painter.bands(field, levels, settings.smooth), ...painter.softZones()], title, bar: colourBar(levels) };
  }

  overlay() {
    const { diagram: name, frame, times } = this.settings;
    if (!name || times) return { shapes: [], annotations: [], spots: [] };
    return name === "deformed" ? deformedStructure(this.scene, frame) : diagram(this.scene, name, frame, 15 * this.pixel);
  }

  draw() {
    const { scene, settings } = this;
    this.fit();
    this.stage = scene.stage(settings.frame);
    const stages = [...new Set([this.stage, scene.stage(scene.frames.length - 1)])];
    const near = widened(this.box, (this.box[1] - this.box[0]) / 2);
    const isNear = (cell) => settings.times || sharedArea(scene.boxes[cell], near) > 0;
    this.painter = new Painter(this.stage, this.stage.cells.filter(isNear), (node) => this.place(node));
    const soil = this.soil(this.painter, stages);
    const overlay = this.overlay();
    const shapes = [...soil.shapes, ...this.painter.culvert(), ...(settings.mesh ? this.painter.mesh() : [])];
    if (settings.principal) {
      shapes.push(...this.painter.principalDirections(34 * this.pixel, rangeIn(this.box, stages, FIELDS.major)[1]));
    }
    const water = settings.field ? this.stage.frame.water : null;
    if (water !== null) {
      const table = pathOf([[near[0], water], [near[1], water]], false);
      shapes.push(...shape([table], { line: WATER, width: 2, dash: "dash" }));
      soil.key = [...(soil.key ?? []), ["water table", WATER]];
    }
    this.spots = overlay.spots;
    const ruled = { showgrid: false, zeroline: false, automargin: false, ticks: "outside", ticklen: 3 };
    const layout = {
      font: FONT,
      width: this.width,
      height: this.height,
      margin: this.margin,
      showlegend: false,
      hovermode: false,
      dragmode: this.plot.layout?.dragmode ?? "zoom",
      xaxis: axis(scene.units.length, { ...ruled, range: this.box.slice(0, 2) }),
      yaxis: axis("", { ...ruled, range: this.box.slice(2), scaleanchor: "x" }),
      shapes: [...shapes, ...overlay.shapes],
      annotations: overlay.annotations,
    };
    Plotly.react(this.plot, [soil.bar ?? { x: [null], y: [null] }], layout, VIEW_CONFIG);
    this.explain(soil, overlay);
  }

  explain(soil, overlay) {
    const { times, named } = this.settings;
    const { name, converged } = this.stage.frame;
    const titles = [soil.title, overlay.title, times && `movements × ${shown(times)}`, named && `after ${name}`];
    this.heading.textContent = titles.filter(Boolean).join(" · ");
    if (!converged) this.heading.append(element("span", { className: "flagged" }, " · NOT CONVERGED"));
    const key = soil.key ?? [];
    const swatch = (colour) => element("i", { style: `background: ${colour}` });
    this.key.replaceChildren(...key.map(([text, colour]) => element("span", {}, swatch(colour), text)));
  }

  /** The lines that describe what is at a place. */
  describe(x, y) {
    const distance = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
    const spot = this.spots.reduce((best, each) => (distance(each) < distance(best) ? each : best), this.spots[0]);
    if (spot && distance(spot) < NEAR_PIXELS * this.pixel) return spot.lines;
    const { painter, stage } = this;
    const { units, parts } = this.scene;
    const cells = this.settings.field ? [...painter.structure, ...painter.soil] : [];
    const cell = cells.find((each) => holds(painter.polygon(each), x, y));
    if (cell === undefined) return [];
    const [left, right, bottom, top] = this.scene.boxes[cell];
    const line = ({ title, unit, ...field }) => `${title}: ${shown(stage.value(field, cell))} ${units[unit] ?? ""}`;
    const names = new Set([this.settings.field, "vertical", "horizontal", "shear", "level", "settlement"]);
    if (!this.scene.isSoil(cell)) names.delete("level");
    return [
      ...[...names].map((name) => FIELDS[name]).filter((field) => field.inCell || field.atNode).map(line),
      ...(stage.failure(cell) ? [FAILURES[stage.failure(cell)]] : []),
      `${parts[this.scene.part(cell)]}: the element at x ${shown((left + right) / 2)}, y ${shown((bottom + top) / 2)} ${units.length}`,
    ];
  }

  point(event) {
    const frame = this.plot.getBoundingClientRect();
    const across = event.clientX - frame.left;
    const down = event.clientY - frame.top;
    const x = this.box[0] + (across - this.margin.l) * this.pixel;
    const y = this.box[3] - (down - this.margin.t) * this.pixel;
    const isInside = x > this.box[0] && x < this.box[1] && y > this.box[2] && y < this.box[3];
    const lines = isInside && !event.buttons ? this.describe(x, y) : [];
    this.tip.hidden = !lines.length;
    this.tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const left = across > frame.width / 2 ? across - this.tip.offsetWidth - 14 : across + 14;
    this.tip.style.left = `${Math.max(left, 0)}px`;
    this.tip.style.top = `${this.plot.offsetTop + down + 12}px`;
  }
}

/** Fixed views of the last stage, side by side, or one above the other for a wide structure. */
function drawViews(holder, { panels }, scene) {
  const [left, right, bottom, top] = scene.windows.structure;
  const isWide = !panels[0].field && right - left > 1.8 * (top - bottom);
  const across = isWide ? 1 : panels.length === 3 ? 3 : 2;
  panelsIn(holder, panels.length, across).forEach((panel, i) => {
    const room = 2 * reachOf(scene, panels[i].diagram) + 0.3 * diagramSize(scene);
    const shape = panels[i].field ? 0.82 : Math.min((top - bottom + room) / (right - left + room), isWide ? 0.4 : 1.1);
    new View(panel, scene, panels[i], shape);
  });
}
