// Draws a wedge in its slope on a canvas, in a parallel projection that can be turned and zoomed.
"use strict";
function startViewer(canvas) {
  const scene = JSON.parse(canvas.dataset.scene);
  const pen = canvas.getContext("2d");
  const all = [...scene.slope, ...scene.faces, ...scene.anchors].flatMap((item) => item.points);
  const centre = [0, 1, 2].map((i) => (Math.min(...all.map((p) => p[i])) + Math.max(...all.map((p) => p[i]))) / 2);
  const view = { from: scene.seen_from, above: 26, zoom: 1 };

  // Returns the distances to the right and up on the screen, for east, north and up.
  const turned = ([east, north, up]) => {
    const [from, above] = [view.from, view.above].map((angle) => (angle * Math.PI) / 180);
    const toward = east * Math.sin(from) + north * Math.cos(from);
    return [north * Math.sin(from) - east * Math.cos(from), up * Math.cos(above) - toward * Math.sin(above)];
  };
  const centred = (point) => turned(point.map((value, i) => value - centre[i]));
  const reach = (i) => Math.max(...all.map((point) => Math.abs(centred(point)[i])));
  const fit = 0.44 * Math.min(canvas.width / reach(0), canvas.height / reach(1));
  const place = (point) => {
    const [right, up] = centred(point);
    return [canvas.width / 2 + right * fit * view.zoom, canvas.height / 2 - up * fit * view.zoom];
  };

  const trace = (points, stroke, width, fill, alpha) => {
    pen.beginPath();
    for (const point of points) pen.lineTo(...point);
    pen.closePath();
    if (fill) {
      Object.assign(pen, { fillStyle: fill, globalAlpha: alpha }).fill();
    }
    Object.assign(pen, { strokeStyle: stroke, lineWidth: width, lineJoin: "round", globalAlpha: 1 }).stroke();
  };
  const write = (text, x, y) => Object.assign(pen, { fillStyle: "#222", font: "24px sans-serif" }).fillText(text, x, y);
  const facesViewer = (points) =>
    points.reduce((sum, [x, y], i) => {
      const [nextX, nextY] = points[(i + 1) % points.length];
      return sum + x * nextY - nextX * y;
    }, 0) < 0;

  function drawKeys() {
    const names = new Map(scene.faces.map((face) => [face.name, face.colour]));
    names.delete("wedge");
    if (scene.anchors.length) names.set("anchor (direction only)", scene.anchors[0].colour);
    [...names].forEach(([name, colour], row) => {
      const y = 20 + 34 * row;
      trace([[20, y], [48, y], [48, y + 22], [20, y + 22]], colour, 1, colour, 0.7);
      write(name, 58, y + 20);
    });
    const [x, y] = [canvas.width - 110, canvas.height - 100];
    for (const [name, axis] of [["E", [1, 0, 0]], ["N", [0, 1, 0]], ["up", [0, 0, 1]]]) {
      const [right, up] = turned(axis);
      trace([[x, y], [x + 55 * right, y - 55 * up]], "#222", 2);
      write(name, x + 76 * right - 10, y - 76 * up + 8);
    }
    const scale = fit * view.zoom;
    const decade = 10 ** Math.floor(Math.log10(260 / scale));
    const length = decade * [5, 2, 1].find((step) => step * decade * scale <= 260.001);
    trace([[20, canvas.height - 24], [20 + length * scale, canvas.height - 24]], "#222", 4);
    write(`${Number(length.toPrecision(1))} ${scene.unit}`, 20, canvas.height - 38);
  }

  function draw() {
    pen.clearRect(0, 0, canvas.width, canvas.height);
    for (const item of scene.slope) trace(item.points.map(place), "#888", 1.5, item.colour, 0.6);
    const faces = scene.faces.map((face) => ({ ...face, points: face.points.map(place) }));
    for (const front of [false, true]) {
      for (const face of faces.filter((face) => facesViewer(face.points) === front)) {
        trace(face.points, "#222", front ? 3 : 1.5, face.colour, front ? 0.3 : 0.9);
      }
    }
    for (const item of scene.anchors) trace(item.points.map(place), item.colour, 6);
    drawKeys();
  }

  const move = (turn, tilt, zoom) => {
    view.from += turn;
    view.above = Math.max(-89, Math.min(89, view.above + tilt));
    view.zoom = Math.max(0.3, Math.min(200, view.zoom * zoom));
    draw();
  };
  const keys = {
    ArrowLeft: [-5, 0, 1], ArrowRight: [5, 0, 1], ArrowUp: [0, -5, 1], ArrowDown: [0, 5, 1],
    "+": [0, 0, 1.2], "=": [0, 0, 1.2], "-": [0, 0, 1 / 1.2],
  };
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => event.buttons && move(event.movementX / 2, event.movementY / 2, 1));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    move(0, 0, event.deltaY < 0 ? 1.15 : 1 / 1.15);
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    if (!(event.key in keys)) return;
    event.preventDefault();
    move(...keys[event.key]);
  });
  draw();
}

// A canvas takes memory, so each starts when its block is first shown.
function startShownViewers() {
  for (const canvas of document.querySelectorAll("article:not([hidden]) canvas:not([data-started])")) {
    canvas.dataset.started = "true";
    startViewer(canvas);
  }
}
document.addEventListener("chosen", startShownViewers);
startShownViewers();
