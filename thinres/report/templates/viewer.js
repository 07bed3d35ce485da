// The map viewer. Its data come from report/viewer.py; users' text is only ever set as text.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("viewer-data").textContent);
  const canvas = byId("map"), context = canvas.getContext("2d"), choice = byId("layer");
  const INK = "#1c2430", RULE = "#dde1e6", LEFT = 64, BOTTOM = 40, TOP = 8;
  const rows = data.ilines.length, columns = data.xlines.length, isLine = "along" in data;
  const quality = { ...data.quality, title: "Quality flags" };
  const layers = [...data.layers, quality];
  const named = (name) => data.layers[data.names.indexOf(name)];
  const view = { x: 0, y: 0, scale: 1, fitted: 1 };
  let layer, image, width, height, pointed = null, dragged = null;

  function valuesOf(each) {
    if (!each.values) {
      const bytes = atob(each.codes);
      each.values = new Float64Array(rows * columns).map((_, node) => {
        const code = bytes.charCodeAt(2 * node) + 256 * bytes.charCodeAt(2 * node + 1);
        return code === data.missing ? NaN : each.offset + each.step * code;
      });
    }
    return each.values;
  }

  const firstFlag = (bits) => data.flags.find((flag) => (bits & flag.bit) === flag.bit);
  const screenX = (x) => LEFT + width / 2 + (x - view.x) * view.scale;
  const worldX = (left) => view.x + (left - LEFT - width / 2) / view.scale;
  const worldY = (top) => view.y - (top - TOP - height / 2) / view.scale;
  function screenY(y) {
    if (!isLine) return TOP + height / 2 - (y - view.y) * view.scale;
    const [low, high] = layer.range;
    return TOP + height * (high - y) / (high - low);
  }

  function element(tag, parent, text = "", className = "") {
    const made = parent.appendChild(document.createElement(tag));
    return Object.assign(made, { textContent: text, className });
  }

  function colouredImage() {
    const made = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
    const pixels = new ImageData(columns, rows), [low, high] = layer.limits ?? [];
    const flagColours = new Map(data.flags.map((flag) => [
      flag, [1, 3, 5].map((start) => parseInt(flag.colour.slice(start, start + 2), 16)),
    ]));
    valuesOf(layer).forEach((value, node) => {
      if (Number.isNaN(value)) return;
      const level = Math.max(0, Math.min(255, Math.floor(256 * (value - low) / (high - low))));
      const colour = layer === quality ? flagColours.get(firstFlag(value)) : layer.colours[level];
      pixels.data.set(colour, 4 * node);
      pixels.data[4 * node + 3] = 255;
    });
    made.getContext("2d").putImageData(pixels, 0, 0);
    return made;
  }

  function profileRange() {
    if (layer === quality) return [0, 1];
    let [low, high] = layer.limits;
    const isNetPay = layer === named("net_pay");
    const found = isNetPay ? data.wells.map((well) => well.net_m ?? 0) : [];
    for (const value of [...valuesOf(isNetPay ? named("net_pay_high") : layer), ...found]) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return [low, high + 0.05 * (high - low)];
  }

  function showKey() {
    const key = byId("key");
    key.replaceChildren();
    if (layer === quality) {
      const present = new Set([...new Set(valuesOf(quality))].map(firstFlag));
      for (const flag of data.flags.filter((each) => present.has(each))) {
        element("span", key, "", "swatch").style.background = flag.colour;
        element("span", key, flag.words);
      }
    } else if (!isLine) {
      const [low, high] = layer.limits.map((limit) => `${limit.toFixed(layer.decimals)} ${layer.unit}`);
      const stops = layer.colours.map((colour) => `rgb(${colour})`);
      element("span", key, layer.limits[0] ? `≤ ${low}` : low);
      element("span", key, "", "ramp").style.background = `linear-gradient(to right, ${stops})`;
      element("span", key, layer === named("probability_of_pay") ? high : `≥ ${high}`);
    }
  }

  function ticks(low, high, count) {
    const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough), found = [];
    for (let n = Math.ceil(low / step); n * step <= high; n++) found.push(+(n * step).toPrecision(12));
    return found;
  }

  function stroke(colour, ...points) {
    context.strokeStyle = colour;
    context.beginPath();
    points.forEach((point) => context.lineTo(...point));
    context.stroke();
  }

  function drawAxes() {
    Object.assign(context, { fillStyle: INK, textAlign: "center", textBaseline: "middle" });
    for (const x of ticks(worldX(LEFT), worldX(LEFT + width - 25), width / 110)) {
      stroke(RULE, [screenX(x), TOP], [screenX(x), TOP + height + 4]);
      context.fillText(x, screenX(x), TOP + height + 13);
    }
    context.fillText(data.axisLabels[0], LEFT + width / 2, TOP + height + 31);
    const range = isLine ? layer.range : [worldY(TOP + height - 20), worldY(TOP + 20)];
    const upright = (text, x, y) => {
      context.save();
      context.translate(x, y);
      context.rotate(-Math.PI / 2);
      context.fillText(text, 0, 0);
      context.restore();
    };
    for (const y of isLine && layer === quality ? [] : ticks(...range, height / 80)) {
      stroke(RULE, [LEFT - 4, screenY(y)], [LEFT + width, screenY(y)]);
      upright(y, LEFT - 14, screenY(y));
    }
    upright(isLine ? layer.unit ?? "" : data.axisLabels[1], LEFT - 36, TOP + height / 2);
  }

  function position(node) {
    if (isLine) return [data.along[node], 0];
    const column = node % columns, row = Math.floor(node / columns);
    return data.lattice.slice(0, 2).map(([across, down, origin]) => origin + across * column + down * row);
  }

  function drawMap() {
    const [[a, c, x], [b, d, y]] = data.lattice, scale = view.scale;
    context.save();
    context.transform(a * scale, -b * scale, c * scale, -d * scale, screenX(x), screenY(y));
    context.imageSmoothingEnabled = false;
    context.drawImage(image, -0.5, -0.5);
    context.restore();
    if (!byId("outlines").checked) return;
    drawOutlines(data.contours, "#1c243099", 0.8);
    drawOutlines(data.polygons, "#c5281c", 2);
  }

  // The longest line of each label comes first, and carries it.
  function drawOutlines(lines, colour, lineWidth) {
    const labelled = new Set();
    context.save();
    Object.assign(context, { font: "11px system-ui, sans-serif", fillStyle: INK, lineJoin: "round" });
    for (const { label, points } of lines) {
      const path = points.map(([x, y]) => [screenX(x), screenY(y)]);
      context.lineWidth = lineWidth + 1.4;
      stroke("#ffffff66", ...path);
      context.lineWidth = lineWidth;
      stroke(colour, ...path);
      if (labelled.has(label)) continue;
      labelled.add(label);
      Object.assign(context, { strokeStyle: "white", lineWidth: 3 });
      // Neighbouring contours run side by side, so their labels are staggered along them.
      const place = path[Math.floor(path.length * (0.1 + (0.31 * labelled.size) % 0.8))];
      context.strokeText(label, ...place);
      context.fillText(label, ...place);
    }
    context.restore();
  }

  function drawProfile() {
    const places = data.along.map(screenX), values = valuesOf(layer);
    const bar = (node, colour, low, high) => {
      const left = Math.floor((places[node] + (places[node - 1] ?? places[node] - 2)) / 2);
      const right = Math.ceil((places[node] + (places[node + 1] ?? places[node] + 2)) / 2);
      context.fillStyle = colour;
      context.fillRect(left, screenY(high), right - left, screenY(low) - screenY(high));
    };
    if (layer === quality) return values.forEach((bits, node) => bar(node, firstFlag(bits).colour, 0.4, 0.6));
    if (layer === named("net_pay")) {
      const [low, high] = ["net_pay_low", "net_pay_high"].map((name) => valuesOf(named(name)));
      values.forEach((_, node) => bar(node, "#c4e5f7", low[node], high[node]));
    }
    context.strokeStyle = "#0072b2";
    context.beginPath();
    values.forEach((value, node) => {
      context[Number.isNaN(values[node - 1]) ? "moveTo" : "lineTo"](places[node], screenY(value));
    });
    context.stroke();
  }

  function drawMark(mark, symbol) {
    const x = screenX(mark.x), hasValue = layer === named("net_pay") && mark.net_m !== null;
    const y = !isLine ? screenY(mark.y) : hasValue ? screenY(mark.net_m) : TOP + 20;
    if (isLine) stroke("#7b8491", [x, TOP], [x, TOP + height]);
    Object.assign(context, { fillStyle: INK, strokeStyle: "white", lineWidth: 3.5, lineJoin: "round" });
    for (const [text, align, right, up] of [[symbol, "center", 0, 0], [mark.name, "left", 8, 9]]) {
      context.textAlign = align;
      context.strokeText(text, x + right, y - up);
      context.fillText(text, x + right, y - up);
    }
    context.lineWidth = 1;
  }

  function draw() {
    const ratio = window.devicePixelRatio;
    Object.assign(canvas, { width: ratio * canvas.clientWidth, height: ratio * canvas.clientHeight });
    context.scale(ratio, ratio);
    context.font = "12px system-ui, sans-serif";
    drawAxes();
    context.beginPath();
    context.rect(LEFT, TOP, width, height);
    context.clip();
    if (isLine) drawProfile(); else drawMap();
    data.wells.forEach((well) => drawMark(well, "●"));
    data.locations.forEach((location) => drawMark(location, "★"));
    if (pointed === null) return;
    const [x, y] = position(pointed);
    stroke("#d55e00", [screenX(x), TOP], [screenX(x), TOP + height]);
    if (!isLine) stroke("#d55e00", [LEFT, screenY(y)], [LEFT + width, screenY(y)]);
  }

  function nodeAt(left, top) {
    if (isLine) {
      const gaps = data.along.map((place) => Math.abs(screenX(place) - left));
      const nearest = gaps.reduce((best, gap, node) => (gap < gaps[best] ? node : best), 0);
      const beyond = worldX(left + 5) < data.along[0] || worldX(left - 5) > data.along.at(-1);
      return beyond ? null : nearest;
    }
    const [[a, c, x], [b, d, y]] = data.lattice, east = worldX(left) - x, north = worldY(top) - y;
    const column = Math.round((d * east - c * north) / (a * d - b * c));
    const row = Math.round((a * north - b * east) / (a * d - b * c));
    return column >= 0 && column < columns && row >= 0 && row < rows ? row * columns + column : null;
  }

  function valueWords(each) {
    const value = valuesOf(each)[pointed];
    if (Number.isNaN(value)) return "no answer";
    const inFeet = each.unit === "m" && data.metresPerFoot;
    const feet = inFeet ? ` (${(value / data.metresPerFoot).toFixed(0)} ft)` : "";
    return `${value.toFixed(each.decimals)} ${each.unit}${feet}`.replaceAll(" ", "\u00a0").trim();
  }

  function showReadout() {
    const table = byId("readout");
    table.replaceChildren();
    const line = (label, words, isShown) => {
      const row = element("tr", table, "", isShown ? "shown" : "");
      element("td", row, label);
      element("td", row, pointed === null ? "–" : words());
    };
    line("Inline, crossline", () => `${data.ilines[Math.floor(pointed / columns)]}, ${data.xlines[pointed % columns]}`);
    if (data.located) {
      const place = () => (isLine ? [data.x[pointed], data.y[pointed]] : position(pointed));
      line(`x, y (${data.xyUnit})`, () => place().map(Math.round).join(",\u00a0"));
    }
    data.layers.forEach((each) => line(each.title, () => valueWords(each), each === layer));
    line(quality.title, () => {
      const raised = data.flags.filter((flag) => flag.bit & valuesOf(quality)[pointed]);
      return raised.map((flag) => flag.words).join("; ") || "none";
    }, layer === quality);
  }

  function fit() {
    if (!canvas.clientWidth) return;
    [width, height] = [canvas.clientWidth - LEFT, canvas.clientHeight - TOP - BOTTOM];
    const [[west, east], [south, north]] = data.bounds;
    const scale = Math.min(width / (east - west), isLine ? Infinity : height / (north - south));
    Object.assign(view, { x: (west + east) / 2, y: (south + north) / 2, scale, fitted: scale });
    draw();
  }

  function zoom(factor, left = LEFT + width / 2, top = TOP + height / 2) {
    const [x, y] = [worldX(left), worldY(top)];
    view.scale = Math.max(view.fitted, Math.min(200 * view.fitted, factor * view.scale));
    view.x += x - worldX(left);
    view.y += y - worldY(top);
    draw();
  }

  function choose() {
    layer = layers[choice.selectedIndex];
    if (isLine) layer.range = profileRange(); else image = colouredImage();
    showKey();
    showReadout();
  }

  function point(event) {
    const [left, top] = [event.offsetX, event.offsetY];
    if (dragged && event.buttons) {
      view.x -= (left - dragged[0]) / view.scale;
      view.y += (top - dragged[1]) / view.scale;
    }
    dragged = event.buttons ? [left, top] : null;
    pointed = left >= LEFT && top <= TOP + height ? nodeAt(left, top) : null;
    showReadout();
    draw();
  }

  layers.forEach((each) => element("option", choice, each.title));
  choice.onchange = () => { choose(); draw(); };
  canvas.onpointerdown = (event) => { dragged = null; point(event); };
  canvas.onpointermove = point;
  canvas.ondblclick = (event) => zoom(2, event.offsetX, event.offsetY);
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
  }, { passive: false });
  if (!isLine) byId("outlines").onchange = draw;
  byId("zoom-in").onclick = () => zoom(2);
  byId("zoom-out").onclick = () => zoom(0.5);
  byId("zoom-reset").onclick = window.onresize = fit;
  byId("viewer").hidden = false;
  choose();
  fit();
})();
