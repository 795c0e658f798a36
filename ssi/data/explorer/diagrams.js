// Pressures and member forces, drawn square to the structure, and its deformed shape.

const IS_PRESSURE = { normal: true, drag: true };

function pairsOf(flat) {
  return Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
}

/** The length of the line that each of its points stands for. */
function sharesOf(points) {
  const gap = (i, j) => (points[j] ? Math.hypot(points[j][0] - points[i][0], points[j][1] - points[i][1]) : 0);
  return points.map((_, i) => (gap(i, i - 1) + gap(i, i + 1)) / 2);
}

/** Each value as the mean over a twenty-fifth of the line, or over its own share if that is more. */
function averaged(values, shares) {
  const total = shares.reduce((sum, share) => sum + share, 0);
  let run = 0;
  const ends = shares.map((share) => (run += share));
  return values.map((own, i) => {
    const middle = ends[i] - shares[i] / 2;
    const reach = Math.max(shares[i] / 2, 0.02 * total);
    let sum = 0;
    let length = 0;
    values.forEach((value, j) => {
      const within = Math.max(Math.min(ends[j], middle + reach) - Math.max(ends[j] - shares[j], middle - reach), 0);
      sum += value * within;
      length += within;
    });
    return length ? sum / length : own;
  });
}

function curvesOf(scene, name, frame) {
  return scene.curves
    .filter((curve) => name in curve.values)
    .map((curve) => {
      const points = pairsOf(curve.points);
      const values = [...curve.values[name].subarray(frame * points.length, (frame + 1) * points.length)];
      return { name: curve.name, points, toward: pairsOf(curve.toward), values, shares: sharesOf(points) };
    })
    .filter((curve) => curve.values.every(Number.isFinite));
}

/** The lesser side of one structure, which sets how far a diagram stands out from it. */
function diagramSize(scene) {
  const [left, right, bottom, top] = scene.windows.structure;
  const sides = [right - left, top - bottom];
  return Math.max(Math.min(...sides), Math.max(...sides) / 8);
}

function reachOf(scene, name) {
  return (IS_PRESSURE[name] ? 0.45 : 0.2) * diagramSize(scene);
}

/** One scale serves every stage. Shear on the faces shares that of the normal pressure. */
function greatestOf(scene, name) {
  const ofStage = (frame) => {
    const curves = curvesOf(scene, IS_PRESSURE[name] ? "normal" : name, frame);
    const items = curves.flatMap(({ values, shares }) => values.map((value, i) => [Math.abs(value), shares[i]]));
    if (!items.length) return 0;
    return IS_PRESSURE[name] ? 1.25 * quantiles(items, [0.95])[0] : Math.max(...items.map(([value]) => value));
  };
  scene.greatest ??= {};
  return (scene.greatest[name] ??= Math.max(...scene.frames.map((_, frame) => ofStage(frame))) || 1);
}

/** Where a curve's value is written out: a pressure half way along, and a force at its extremes. */
function marksOf({ values, shares }, name) {
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (IS_PRESSURE[name]) {
    let run = 0;
    return [shares.findIndex((share) => (run += share) >= (name === "drag" ? 0.75 : 0.5) * total)];
  }
  const extremes = [values.indexOf(Math.max(...values)), values.indexOf(Math.min(...values))];
  const largest = extremes.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
  return name === "moment" ? largest : largest.slice(0, 1);
}

/** `apart` is the least distance between two labels; the larger value keeps its own. */
function diagram(scene, name, frame, apart) {
  const greatest = greatestOf(scene, name);
  const scale = reachOf(scene, name) / greatest;
  const { title, unit } = scene.diagrams[name];
  const parts = { positive: [], negative: [], tips: [], spots: [], marks: [] };
  for (const curve of curvesOf(scene, name, frame)) {
    const { points, toward, values } = curve;
    const drawn = IS_PRESSURE[name] ? averaged(values, curve.shares) : values;
    const tipsWithin = (low, high) =>
      points.map((point, i) => {
        const out = Math.min(Math.max(drawn[i], low), high) * scale;
        return [point[0] + toward[i][0] * out, point[1] + toward[i][1] * out];
      });
    const tips = tipsWithin(-greatest, greatest);
    parts.positive.push(pathOf([...points, ...tipsWithin(0, greatest).reverse()]));
    parts.negative.push(pathOf([...points, ...tipsWithin(-greatest, 0).reverse()]));
    parts.tips.push(pathOf(tips, false));
    values.forEach((value, i) => {
      const where = `x ${shown(points[i][0])}, y ${shown(points[i][1])} ${scene.units.length}`;
      const lines = [`${title}: ${shown(value)} ${unit}`, `${curve.name}, ${where}`];
      parts.spots.push({ at: tips[i], lines }, { at: points[i], lines });
    });
    parts.marks.push(...marksOf(curve, name).map((i) => ({ at: tips[i], value: values[i] })));
  }
  const kept = [];
  for (const mark of parts.marks.sort((a, b) => Math.abs(b.value) - Math.abs(a.value))) {
    const isClear = ({ at }) => Math.abs(at[0] - mark.at[0]) > 2.4 * apart || Math.abs(at[1] - mark.at[1]) > apart;
    if (kept.every(isClear)) kept.push(mark);
  }
  return {
    shapes: [
      ...shape(parts.positive, { fill: "rgba(170,205,235,0.88)", width: 0 }),
      ...shape(parts.negative, { fill: "rgba(244,186,125,0.88)", width: 0 }),
      ...shape(parts.tips, { line: INK, width: 0.9 }),
    ],
    annotations: kept.map(({ at: [x, y], value }) => {
      const text = shown(Math.abs(value) < 1e-4 * greatest ? 0 : value, 3);
      return { x, y, text, showarrow: false, bgcolor: "rgba(255,255,255,0.85)", font: { size: 10 } };
    }),
    spots: parts.spots,
    title: `${title}, ${unit}`,
  };
}

/** The structure's outline, moved. Its mean movement is taken off, as settlement would hide all. */
function deformedStructure(scene, frame) {
  const linesIn = (stage) => {
    const solid = stage.cells.filter((cell) => ["structure", "footing"].includes(scene.material(cell)));
    return [...outlines(scene, solid).map((loop) => [...loop, loop[0]]), ...stage.beams];
  };
  const relative = (stage) => {
    const nodes = [...new Set(linesIn(stage).flat())];
    const mean = [0, 1].map((k) => nodes.reduce((sum, node) => sum + stage.moved(node)[k], 0) / nodes.length);
    return new Map(nodes.map((node) => [node, stage.moved(node).map((moved, k) => moved - mean[k])]));
  };
  const stage = scene.stage(frame);
  const own = relative(stage);
  const both = [...own.values(), ...relative(scene.stage(scene.frames.length - 1)).values()];
  const greatest = both.reduce((most, moved) => Math.max(most, Math.hypot(...moved)), 0) * scene.movementSize;
  const times = greatest ? roundUp((0.04 * diagramSize(scene)) / greatest) : 1;
  const place = (node) => scene.points[node].map((at, k) => at + own.get(node)[k] * scene.movementSize * times);
  const spots = [...own].map(([node, [x, y]]) => ({
    at: place(node),
    lines: ["Less the structure's mean movement:", `x ${shown(x)}, y ${shown(y)} ${scene.units.movement}`],
  }));
  const shapes = shape(linesIn(stage).map((nodes) => pathOf(nodes.map(place), false)), { line: RED, width: 1.8 });
  return { shapes, annotations: [], spots, title: `Deformed shape × ${shown(times)}` };
}
